import type { IncomingMessage } from 'node:http';
import type { Cache } from '../../cache/create-cache';
import type { CacheOptions } from '../../cache/options';
import type { KeyResult, RequestContext } from '../../keys/context';
import type { Duration } from '../../util/duration';

/** The second argument of a rule's `key`, `personal` and `tags`. */
export interface PageRequest<Req = IncomingMessage> {
  req: Req;
  /** The decoded parameters of the rule's `path`. A wildcard gives an array, as in Express 5. */
  params: Record<string, string | string[] | undefined>;
}

/** The second argument of `context`. */
export interface ContextExtras {
  /** For session helpers that take a Fetch `Request`. It has no body. */
  readonly request: Request;
}

export interface PageRule<Req = IncomingMessage, Given = PageRequest<Req>> {
  /** An Express 5 pattern, such as `'/products/:id'`, or a RegExp. */
  path: string | RegExp;
  /** How long a page is fresh. Without it the response's own headers decide (RFC 9111). */
  ttl?: Duration;
  /** How much longer a page is served while it is refreshed in the background. Default: 0. */
  staleWhileRevalidate?: Duration;
  /** How much longer a page is served while the app fails. Default: 0. */
  staleIfError?: Duration;
  /**
   * Which variant this visitor gets; `false`, `null` or `undefined` skips the cache. Without it the
   * whole context is in the key, and requests with cookies or `Authorization` skip the cache.
   */
  key?: (context: RequestContext, request: Given) => KeyResult | Promise<KeyResult>;
  /**
   * Plain data about the visitor that the page shows. Members with one `key` share a stored page, and
   * each hit is filled with their own strings. All that is not a string joins the key. It needs `ttl` and `key`.
   */
  personal?: (context: RequestContext, request: Given) => unknown;
  /**
   * Promises that the key tells apart all visitors who get different pages. Default: `false`, which
   * adds what the app reads of the request to the key, and serves a page to other credentials only once
   * an unrelated visitor's render gave the same bytes.
   */
  trustKey?: boolean;
  /**
   * Stores a page although it says `private`, `no-cache` or `no-store`. The header goes out unchanged.
   * It needs `ttl` and `key`. Default: `false`.
   */
  ignoreCacheControl?: boolean;
  /** Names for `invalidate({ tags })`. */
  tags?:
    | readonly string[]
    | ((context: RequestContext, request: Given) => readonly string[] | Promise<readonly string[]>);
}

/** A name, in which `*` stands for any characters, or a RegExp. */
export type NamePattern = string | RegExp;

export interface MetricsOptions {
  /** Default: `'/metrics'`. */
  path?: string;
  /** Gives the whole registry to its bearer. Other requests get 401. */
  token?: string;
  /**
   * Gives the whole registry to anyone. With neither this nor a `token`, only a request made on this
   * machine is answered, and only with the `ssr_cache_` series. Default: `false`.
   */
  public?: boolean;
}

/** `Given` is the second argument of a rule's functions, and `Extras` that of `context`. */
export interface SsrCacheConfig<
  Req = IncomingMessage,
  Given = PageRequest<Req>,
  Extras = ContextExtras,
> extends CacheOptions {
  /** A cache to use, in place of `createCache`'s options. */
  cache?: Cache;
  /** What `key` and `tags` functions know of a request. Components never receive it. */
  context?: (req: Req, extras: Extras) => RequestContext | Promise<RequestContext>;
  /** This request's CSP nonce, for a policy that is set only after the cache has answered. */
  nonce?: (req: Req) => string | undefined | Promise<string | undefined>;
  /** The first rule that matches wins. With none, only components are cached. */
  pages?: readonly PageRule<Req, Given>[];
  /** Cookies that do not make a request personal. Default: `defaults.ignoreCookies`. */
  ignoreCookies?: readonly NamePattern[];
  /** Query parameters that are left out of the key. Default: `defaults.ignoreQuery`. */
  ignoreQuery?: readonly NamePattern[];
  /** Request headers that middleware before the cache may read freely. Default: `defaults.ignoreHeaders`. */
  ignoreHeaders?: readonly NamePattern[];
  /**
   * Which requests are writes, after which their visitor sees no older page; or `false`. It is asked
   * for every method. Default, with a store or a `key`: those that purge or change the session, and
   * unsafe ones that redirect or are a framework's action.
   */
  ownWrites?: false | ((req: Req) => boolean);
  /** For React Router's framework mode. */
  framework?: 'react-router';
  /** A response header, such as `'Surrogate-Key'`, that carries each page's tags to a CDN. */
  tagHeader?: string;
  /** Where Prometheus metrics are served, or `false`. Default: `'/metrics'`. */
  metrics?: string | MetricsOptions | false;
}
