import type { ReactNode } from 'react';
import { CreateCart } from './create-cart';
import { currentCart } from './current';

export function CartBadge({ id, size }: { id?: string; size?: number }): ReactNode {
  return (
    <span className="cart" data-cart={id}>
      Cart <output aria-label="Cart">{size ?? '…'}</output>
    </span>
  );
}

export async function Cart(): Promise<ReactNode> {
  const cart = await currentCart();
  return (
    <>
      <CartBadge id={cart?.id} size={cart?.items.length ?? 0} />
      {!cart && <CreateCart />}
    </>
  );
}
