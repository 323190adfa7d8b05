import { ssrCache, type PageRule } from '@ssr-cache/express';
import { cache } from '../app/.server/cache';
import { layers } from '../app/.server/layers';
import type { Member } from '../app/.server/members';

declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace
  namespace SsrCache {
    interface Context {
      member: Member | undefined;
    }
  }
}

/** All members see the same page, but for their name. */
const shared: Partial<PageRule> = {
  key: ({ member }) => (member ? 'member' : 'guest'),
  personal: ({ member }) => ({ name: member?.name }),
};

/** To compare with: a page for each member. */
const own: Partial<PageRule> = { key: ({ member }) => member?.id ?? 'guest' };

// The pages take their tags from the data in them.
const pages = ['/', '/products/:id'].map((path): PageRule => ({
  path,
  ttl: '5m',
  ...(layers.personal ? shared : own),
}));

export const caching = ssrCache({
  cache,
  framework: 'react-router',
  context: (req) => ({ member: req.res?.locals.member }),
  pages: layers.pages ? pages : [],
});
