'use client';

import { useEffect, type ReactNode } from 'react';
import { BADGE_EVENT } from '../shop/cart';

/** The cart's script writes the number, often before React hydrates it. */
export function CartBadge({ label }: { label: string }): ReactNode {
  useEffect(() => {
    dispatchEvent(new Event(BADGE_EVENT));
  }, []);
  return (
    <span className="cart">
      {label}{' '}
      <output aria-label={label} suppressHydrationWarning>
        0
      </output>
    </span>
  );
}
