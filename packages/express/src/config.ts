import type * as core from '#core';
import type { Request } from 'express';

/** Core's options, with Express's `Request` as the `req` of `context`, `key` and `tags`. */
export type SsrCacheConfig = core.SsrCacheConfig<Request>;
export type PageRule = core.PageRule<Request>;
