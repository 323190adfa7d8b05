import { cookies } from 'next/headers';
import { loadCart, type Cart } from './storage';

export const CART_COOKIE = 'cartId';

export interface CurrentCart {
  id: string;
  items: Cart;
}

/** The cart that the visitor's cookie names, if it still exists. */
export async function currentCart(): Promise<CurrentCart | undefined> {
  const id = (await cookies()).get(CART_COOKIE)?.value;
  if (!id) return undefined;
  const items = await loadCart(id);
  return items && { id, items };
}
