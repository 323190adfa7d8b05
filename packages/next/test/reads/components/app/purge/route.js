import { revalidateTag } from 'next/cache';

export function POST() {
  revalidateTag('price', { expire: 0 });
  return new Response('purged');
}
