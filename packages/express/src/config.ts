import type * as core from '#core';
import type { NodeConfig } from '#core/adapter';
import type { Request } from 'express';

/** Core's options, with Express's `Request` as the `req` of `context`, `key` and `tags`. */
export type SsrCacheConfig = NodeConfig<Request>;
export type PageRule = core.PageRule<Request>;
