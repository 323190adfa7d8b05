import { ssrCache, type PageRule } from '@ssr-cache/express';
import { cache } from '../app/.server/cache';
import { layers } from '../app/.server/layers';

declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace
  namespace SsrCache {
    interface Context {
      memberId: number | undefined;
    }
  }
}

// The pages take their tags from the data in them.
const pages = ['/', '/products/:id'].map((path): PageRule => ({
  path,
  ttl: '5m',
  key: ({ memberId }) => memberId ?? 'guest',
}));

export const caching = ssrCache({
  cache,
  framework: 'react-router',
  context: (req) => ({ memberId: req.res?.locals.member?.id }),
  pages: layers.pages ? pages : [],
});
