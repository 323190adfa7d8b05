'use server';
import * as nextCache from 'next/cache';
import { redirect } from 'next/navigation';
import { urlOf } from './origin';

export async function save(name, value, { tag, to } = {}) {
  await fetch(urlOf(name), { method: 'PUT', body: value });
  // Next 15 has only the second.
  if (tag) (Reflect.get(nextCache, 'updateTag') ?? nextCache.revalidateTag)(tag);
  if (to) redirect(to);
}
