// Next enters its render not only to answer a visitor. The page cache must keep out of those entries.
import type { IncomingMessage } from 'node:http';
import { decodeEscapes, type RequestHead, type RequestTraits } from '#core/adapter';
import type { Site } from '../build/site';
import { messageOf, metaOf, type Next } from '../internals';
import { pagePathOf } from '../pages/address';

/** A closed route throws for a path that the build has not rendered, and the router tries the next. */
function willBeDeclined(req: IncomingMessage, { prerenders }: Next, site: Site): boolean {
  const { invokeOutput = '', invokePath = '', locale } = metaOf(req) ?? {};
  if (!prerenders.closedRoutes.has(invokeOutput)) return false;
  const path = decodeEscapes(pagePathOf(invokePath, site) ?? invokePath).replace(/\/$/, '');
  const spellings = locale ? [path || '/', `/${locale}${path}`] : [path || '/'];
  return !spellings.some((spelling) => prerenders.paths.has(spelling));
}

export class InternalEntries {
  /** A route that declines has by then changed the URL, and taken the router's headers off. */
  private readonly declined = new WeakMap<
    IncomingMessage,
    { url?: string; traits: RequestTraits }
  >();

  constructor(
    private readonly next: Next,
    private readonly site: Site,
  ) {}

  /** The visitor's URL, if a route has declined the request. */
  urlOf(req: IncomingMessage): string | undefined {
    return this.declined.get(req)?.url;
  }

  /** Whether it is the visitor's first entry, and the last. */
  isOnlyOne(req: IncomingMessage): boolean {
    const { next, site } = this;
    return !next.isMocked(req) && !this.declined.has(req) && !willBeDeclined(req, next, site);
  }

  /** No rule covers a mocked request, or a route that will decline. */
  describe(head: RequestHead, traitsOf: (head: RequestHead) => RequestTraits): RequestTraits {
    const req = messageOf(head);
    if (this.next.isMocked(req)) return { unruled: true };
    const traits = traitsOf(head);
    const earlier = this.declined.get(req)?.traits;
    if (earlier) {
      traits.bypass = earlier.bypass ?? traits.bypass;
      traits.key = JSON.stringify([earlier.key, traits.key]);
    }
    if (!willBeDeclined(req, this.next, this.site)) return traits;
    this.declined.set(req, { url: req.url, traits });
    return { ...traits, unruled: true };
  }
}
