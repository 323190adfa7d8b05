import type * as core from '#core';
import type { FetchOptions } from '#core/adapter';
import type { Context, Env, Hono } from 'hono' with { 'resolution-mode': 'import' };

/** The second argument of a rule's functions. */
export interface HonoPageRequest<E extends Env = Env> extends Pick<core.PageRequest, 'params'> {
  c: Context<E>;
}

export type PageRule<E extends Env = Env> = core.PageRule<Context<E>, HonoPageRequest<E>>;

/** Core's options, with Hono's `Context` as the argument of `context`. */
export interface SsrCacheConfig<E extends Env = Env> extends FetchOptions<
  Context<E>,
  HonoPageRequest<E>
> {
  /** The app that is served. Its `fetch` is wrapped, to see what all its middleware reads and sets. */
  app: Hono<E>;
}
