import type * as core from '#core';
import type { FetchPageRequest } from '#core/adapter';
import type { MiddlewareFunction, ServerBuild } from 'react-router' with {
  'resolution-mode': 'import',
};

/** What React Router gives to middleware: `request`, `params`, `context` and more. */
export type MiddlewareArgs = Parameters<MiddlewareFunction<Response>>[0];

export type PageRule = core.PageRule<MiddlewareArgs, FetchPageRequest>;

/** Core's options, with the arguments of a middleware as the argument of `context`. */
export interface SsrCacheConfig extends Omit<
  core.SsrCacheConfig<MiddlewareArgs, FetchPageRequest>,
  'framework'
> {
  /** `() => import('virtual:react-router/server-build')`. It says which middleware a page has. */
  build: () => ServerBuild | Promise<ServerBuild>;
}
