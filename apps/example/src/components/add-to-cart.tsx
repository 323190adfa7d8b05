import type { ReactNode } from 'react';

/** The script in shop/cart.ts takes its clicks. */
export function AddToCart({ label }: { label: string }): ReactNode {
  return (
    <button type="button" className="button add-to-cart">
      <svg viewBox="0 0 16 16" aria-hidden="true">
        <path d="M8 3v10M3 8h10" />
      </svg>
      <span>{label}</span>
    </button>
  );
}
