import { cachedData } from '@ssr-cache/core';
import { unstable_cache as nextCache } from 'next/cache';
import { cookies, headers } from 'next/headers';
import { cache } from 'react';
import { readPlain } from './loaders';
import { read } from './origin';

const userOf = async () => (await cookies()).get('user')?.value ?? 'guest';
export const session = cache(userOf);

const byCookie = cachedData(userOf, { name: 'cookie' });

/** The id's first word says which loader reads it. */
const LOADERS = {
  cookie: byCookie,
  header: cachedData(async () => (await headers()).get('x-user'), { name: 'header' }),
  session: cachedData(() => session(), { name: 'session' }),
  nested: cachedData((id) => byCookie(id), { name: 'nested' }),
  unstable: cachedData((id) => nextCache(read)(id), { name: 'unstable' }),
};

export const load = (id) => (LOADERS[id.split('-')[0]] ?? readPlain)(id);
