'use server';

import { randomUUID } from 'node:crypto';
import { refresh } from 'next/cache';
import { cookies } from 'next/headers';
import { getProduct } from '../catalog';
import { CART_COOKIE, currentCart, type CurrentCart } from './current';
import { CART_SECONDS, saveCart } from './storage';

async function findOrMakeCart(): Promise<CurrentCart> {
  const found = await currentCart();
  if (found) return found;

  const id = randomUUID();
  await saveCart(id, []);
  (await cookies()).set(CART_COOKIE, id, { httpOnly: true, sameSite: 'lax', maxAge: CART_SECONDS });
  return { id, items: [] };
}

export async function createCart(): Promise<void> {
  await findOrMakeCart();
}

export async function addToCart(form: FormData): Promise<void> {
  const product = await getProduct(String(form.get('product')));
  if (!product) return;

  const { id, items } = await findOrMakeCart();
  await saveCart(id, [...items, product.id]);
  refresh();
}
