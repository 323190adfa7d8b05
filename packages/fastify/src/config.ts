import type * as core from '#core';
import type { FastifyReply, FastifyRequest } from 'fastify';

/** The second argument of a rule's functions. */
export interface FastifyPageRequest extends Pick<core.PageRequest, 'params'> {
  request: FastifyRequest;
  reply: FastifyReply;
}

/** Core's options, with Fastify's request as the argument of `context`. */
export type SsrCacheConfig = core.SsrCacheConfig<FastifyRequest, FastifyPageRequest>;
export type PageRule = core.PageRule<FastifyRequest, FastifyPageRequest>;
