import { ssrCache } from 'ssr-cache/react-router';
import { isCached, optionsWith } from './options.server';

const ssr =
  isCached &&
  ssrCache({
    build: () => import('virtual:react-router/server-build'),
    ...optionsWith(({ request }) => request),
  });

export const first = ssr ? [ssr.watch] : [];
export const last = ssr ? [ssr] : [];
