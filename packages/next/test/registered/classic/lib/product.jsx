import { cachedData } from '@ssr-cache/core';
import { unstable_cache as cache } from 'next/cache';
import { connection } from 'next/server';
import { read, readCached, urlOf } from './origin';

export async function fetchTagged(name) {
  const response = await fetch(urlOf(name), { cache: 'force-cache', next: { tags: [name] } });
  return response.text();
}

async function fetchUncached(name, tags = [name]) {
  const response = await fetch(urlOf(name), { next: { tags } });
  return response.text();
}

/** The id's first word says which of the caches it is read through. */
const READERS = {
  unstable: (id) => cache(read, [], { tags: [id] })(id),
  brief: (id) => cache(read, [], { revalidate: 1 })(id),
  ours: readCached,
  nested: (id) => cache(() => readCached(id), [id])(),
  none: read,
  uncached: fetchUncached,
  // Next answers the second call with the response of the first.
  twice: (id) => fetchUncached(id, []).then(() => fetchUncached(id)),
  loader: cachedData((id) => fetchUncached(id), { name: 'loader' }),
};

export default async function Product({ params }) {
  await connection();
  const id = decodeURIComponent((await params).id);
  const reader = READERS[id.split('-')[0]] ?? fetchTagged;
  return <main>{await reader(id)}</main>;
}
