// Next's router costs more than a hit does. Where no proxy, rewrite or conditional route can step in,
// it gives a URL the same route each time. So that is remembered, and a hit goes out before the router.
import type { EventEmitter } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { LRUCache } from 'lru-cache';
import { readFields, valueOf, type Fields, type PageCache } from '#core/adapter';
import type { Routing } from '../build/routing';
import { metaOf, precedeRouter, withMeta, type RequestMeta } from '../internals';
import { rawPathOf } from '../pages/address';

const MAX_ROUTES = 5000;
const MAX_ADDRESS_LENGTH = 1024;

/** The router takes some of these off a request, and others change what it does. */
const INTERNAL_HEADER = /^(x-(middleware|matched|now|next|prerender)|next-resume)/;

interface Route {
  meta: RequestMeta;
  /** Those that `headers` in next.config.js gives the URL. */
  headers: Fields;
}

/** `undefined` for a request of which the router may make something else than of others for its URL. */
function addressOf(req: IncomingMessage): string | undefined {
  if (req.method !== 'GET' && req.method !== 'HEAD') return undefined;
  for (const name in req.headers) if (INTERNAL_HEADER.test(name)) return undefined;
  const address = `${req.headers.host} ${req.url}`;
  return address.length > MAX_ADDRESS_LENGTH ? undefined : address;
}

export class EarlyHits {
  /** `false` where something may step in. */
  private readonly routes = new LRUCache<string, Route | false>({ max: MAX_ROUTES });
  /** The requests whose route is to be remembered, with their addresses. */
  private readonly unknown = new WeakMap<IncomingMessage, string>();
  private hasServer = false;

  constructor(
    private readonly pages: PageCache,
    private readonly routing: Routing,
  ) {}

  /** Call it when the router has chosen a route that will not decline. */
  note(req: IncomingMessage, res: ServerResponse): void {
    const { server } = (req.socket ?? {}) as { server?: EventEmitter };
    if (server && !this.hasServer) {
      this.hasServer = true;
      precedeRouter(server, (...pair) => this.answer(...pair));
    }
    const address = this.unknown.get(req);
    const { invokePath, invokeOutput, invokeQuery, invokeStatus } = metaOf(req) ?? {};
    if (!address || address !== addressOf(req) || !invokeOutput || invokeStatus) return;
    const { hasMiddleware, hasRewrite, conditions } = this.routing.of(rawPathOf(req));
    const isFixed = !hasMiddleware && !hasRewrite && conditions.length === 0;
    const meta = structuredClone({ invokePath, invokeOutput, invokeQuery });
    this.routes.set(address, isFixed && { meta, headers: readFields(res) });
  }

  private answer(req: IncomingMessage, res: ServerResponse): boolean {
    // A header that is there already, such as a tracer's, could not be told from the router's.
    const address = res.getHeaderNames().length === 0 ? addressOf(req) : undefined;
    if (address === undefined) return false;
    const route = this.routes.get(address);
    if (route === undefined) this.unknown.set(req, address);
    if (!route) return false;

    // Node keeps the array that it is given, and adds to it, so it gets a copy.
    for (const { name, lines } of route.headers.values()) res.setHeader(name, valueOf(lines));
    if (withMeta(req, route.meta, () => this.pages.answerAtOnce(req, res))) return true;
    for (const name of route.headers.keys()) res.removeHeader(name);
    return false;
  }
}
