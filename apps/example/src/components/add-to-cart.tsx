'use client';

import type { ReactNode } from 'react';
import { addToCart } from '../shop/cart';

interface AddToCartProps {
  label: string;
  quantity?: () => number;
}

export function AddToCart({ label, quantity }: AddToCartProps): ReactNode {
  return (
    <button
      type="button"
      className="button add-to-cart"
      onClick={() => addToCart(quantity?.() ?? 1)}
    >
      <svg viewBox="0 0 16 16" aria-hidden="true">
        <path d="M8 3v10M3 8h10" />
      </svg>
      <span>{label}</span>
    </button>
  );
}
