import { getCache } from '@ssr-cache/next';
import { revalidatePath, revalidateTag } from 'next/cache';
import { events } from '../../lib/origin';

export async function POST(request) {
  const { tag, profile, path, type, invalidate, clear } = await request.json();
  if (tag) revalidateTag(tag, profile ?? { expire: 0 });
  if (path) revalidatePath(path, type);
  if (invalidate) await getCache().invalidate(invalidate);
  if (clear) await getCache().clear();
  return Response.json({ events: events.splice(0) });
}
