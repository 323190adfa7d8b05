import handler from '@tanstack/react-start/server-entry';
import { wrapFetch } from 'ssr-cache/tanstack-start';
import { readyResponse } from './catalog.server';
import { administer, isCached, optionsWith } from './options.server';

function fetch(request) {
  if (request.url.endsWith('/ready')) return readyResponse();
  if (request.url.endsWith('/address')) return new Response(request.ip);
  return request.url.includes('/admin') ? administer(request) : handler.fetch(request);
}

const options = optionsWith((request) => request);

export default { fetch: isCached ? wrapFetch(fetch, options) : fetch };
