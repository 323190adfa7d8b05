import { isbot } from 'isbot';
import { getCache } from 'ssr-cache';
import { counts, raisePrices } from './catalog.server';

/** Without it the app has no page cache at all, and is the oracle. */
export const isCached = process.env.CACHE === 'on';

export const nameOf = ({ headers }) => /user=(\w+)/.exec(headers.get('cookie'))?.[1];

export const optionsWith = (requestOf) => ({
  enabled: process.env.ENABLED ? true : undefined,
  verify: 0,
  context(subject) {
    const { headers } = requestOf(subject);
    return { isBot: isbot(headers.get('user-agent')), isMember: headers.has('cookie') };
  },
  pages: [
    { path: '/products/:id', ttl: '1h', key: ({ isBot, isMember }) => `${isBot} ${isMember}` },
    { path: '/offers', ttl: 1, staleWhileRevalidate: '1h' },
    {
      path: '/hello',
      ttl: '1h',
      key: ({ isBot }) => `${isBot}`,
      personal: (_context, { request }) => ({ name: nameOf(request) }),
    },
    { path: '/address', ttl: '1h' },
    { path: '/reviews/:outcome', ttl: '1h' },
    { path: '/account', ttl: '1h', key: () => 'all', trustKey: true },
  ],
});

/** A test's way in: `?raise` changes the data, and `?purge=tag` purges. */
export async function administer(request) {
  const query = new URL(request.url).searchParams;
  if (query.has('raise')) raisePrices();
  if (query.has('purge') && isCached) await getCache().invalidate({ tags: query.getAll('purge') });
  return Response.json(counts);
}

export function loadReviews(outcome) {
  return new Promise((resolve, reject) => {
    const settle = () => (outcome === 'fail' ? reject(new Error('No reviews.')) : resolve('Good'));
    setTimeout(settle, 50);
  });
}
