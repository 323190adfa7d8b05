'use client';

import { useSyncExternalStore, type ReactNode } from 'react';
import { cartSize, watchCart } from '../shop/cart';

export function CartBadge({ label }: { label: string }): ReactNode {
  const size = useSyncExternalStore(watchCart, cartSize, () => 0);
  return (
    <span className="cart">
      {label} <output aria-label={label}>{size}</output>
    </span>
  );
}
