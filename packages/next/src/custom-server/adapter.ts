// A custom server asks the cache before Next's proxy and router, so the key must hold all that they look at.
import type { IncomingHttpHeaders } from 'node:http';
import type { PageAdapter, RequestHead, RequestTraits } from '#core/adapter';
import type { Condition, Routing } from '../build/routing';
import type { Site } from '../build/site';
import { cookiesNamed } from '../cookies';
import { acceptLanguage, messageOf } from '../internals';
import { createPageAdapter, exclusionOf } from '../pages/adapter';
import { pagePathOf, rawPathOf } from '../pages/address';
import { variantOf } from '../pages/variant';

/** Next redirects `/` by these two, and says nothing of it in Vary. */
function localeChoice(headers: IncomingHttpHeaders, { locales }: Site): string {
  let preferred = '';
  try {
    preferred = acceptLanguage(headers['accept-language'], [...locales]);
  } catch {
    // Next, too, ignores a header that it cannot parse.
  }
  return `${preferred};${cookiesNamed('NEXT_LOCALE', headers)}`;
}

function valueOf({ type, key = '' }: Condition, headers: IncomingHttpHeaders): unknown {
  return type === 'cookie' ? cookiesNamed(key, headers) : headers[key.toLowerCase()];
}

function describe(head: RequestHead, site: Site, routing: Routing): RequestTraits {
  const { headers } = head;
  const rawPath = rawPathOf(messageOf(head));
  const pagePath = pagePathOf(rawPath, site) ?? rawPath;
  const { hasMiddleware, conditions } = routing.of(rawPath);
  const choosesLocale = site.detectsLocale && (pagePath === '/' || pagePath === '/index');
  const routed = [
    headers['next-url'],
    choosesLocale && localeChoice(headers, site),
    ...conditions.map((condition) => valueOf(condition, headers)),
  ];
  return {
    key: variantOf(head, site) + JSON.stringify(routed),
    // A hit skips the middleware, so only a `key` can say that what it decides is covered.
    needsKey: hasMiddleware ? 'next-middleware' : undefined,
  };
}

export function createCustomServerAdapter(site: Site, routing: Routing): PageAdapter {
  return {
    ...createPageAdapter(site),
    describe: (head) => exclusionOf(head, site) ?? describe(head, site, routing),
    refuseHead: (response) =>
      response.header('x-middleware-rewrite') && !response.trustKey ? 'next-rewrite' : undefined,
  };
}
