import { cacheLife, cacheTag } from 'next/cache';
import { read, readCached, whoAsks } from './origin';

export async function title(name) {
  'use cache';
  cacheTag(name);
  cacheLife(name.startsWith('brief') ? { revalidate: 1, expire: 3600 } : 'max');
  await whoAsks();
  return name.startsWith('ours') ? readCached(`inner-${name}`) : read(name);
}

export async function remoteTitle(name) {
  'use cache: remote';
  cacheTag(name);
  return read(name);
}
