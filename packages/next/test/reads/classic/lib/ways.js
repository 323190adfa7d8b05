import { inspect } from 'node:util';

/** Each takes what `headers()` and `cookies()` give, or a route handler's request has. */
const WAYS = {
  nothing: () => '',
  get: (headers) => headers.get('X-Who'),
  has: (headers) => headers.has('x-who') && 'ann',
  entries: (headers) => Object.fromEntries(headers)['x-who'],
  copy: (headers) => new Headers(headers).get('x-who'),
  json: (headers) => JSON.stringify(headers),
  address: (headers) => headers.get('x-forwarded-for').replace('127.0.0.2', 'ann'),
  late: async (headers) => {
    await new Promise((resolve) => setTimeout(resolve, 20));
    return headers.get('x-who');
  },
  'cookie-header': (headers) => headers.get('cookie'),
  cookie: (_, cookies) => cookies.get('_ga')?.value,
  'all-cookies': (_, cookies) => JSON.stringify(cookies.getAll()),
  'cookie-count': (_, cookies) => (cookies.size ?? cookies.getAll().length) > 0 && 'ann',
  'cookie-text': (_, cookies) => `${cookies}`,
  'cookie-inspect': (_, cookies) => inspect(cookies, { depth: 5 }),
};

export async function whoIn(way, headers, cookies) {
  return /\bann\b/.test(await WAYS[way](headers, cookies)) ? 'Ann' : 'nobody';
}
