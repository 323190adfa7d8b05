import { warnOnce, watchCalls } from '#core/adapter';
import type { AroundHooks, Frame, ReasonCode, ReplyWatcher } from '#core/adapter';
import type { FastifyReply } from 'fastify';
import type { FastifyPageRequest } from './config';
import {
  contextOf,
  hasHooks,
  OWN,
  surroundHooks,
  type RouteContext,
  type Surrounded,
} from './internals';

/** One of Fastify's requests, as the page cache asks for it. */
export class FastifyFrame implements Frame {
  constructor(
    readonly subject: Surrounded,
    readonly reply: FastifyReply,
  ) {}

  get hasHooks(): boolean {
    return hasHooks(contextOf(this.subject) as RouteContext);
  }

  argumentsFor(params: FastifyPageRequest['params']): FastifyPageRequest {
    return { request: this.subject, reply: this.reply, params };
  }

  whyBypass(): ReasonCode | undefined {
    const context = contextOf(this.subject);
    if (context?.config[OWN] && context.onSend !== undefined) return undefined;
    if (!this.subject.is404) {
      const problem = `the route ${this.subject.routeOptions.url} is not cached. Was it added before the plugin had loaded?`;
      warnOnce('fastify', `${problem} Write \`await app.register(ssrCache, …)\` before it.`);
    }
    return 'unwrapped-route';
  }

  watchReply({ headers, onCookie, onSend }: ReplyWatcher): void {
    const { reply } = this;
    watchCalls(reply, 'getHeader', ([name]) => headers.read(String(name)));
    watchCalls(reply, 'getHeaders', () => headers.read());
    watchCalls(reply, 'header', ([name, value]) => headers.set(String(name), value, undefined));
    for (const name of ['cookie', 'setCookie']) watchCalls(reply, name, onCookie);
    watchCalls(reply, 'send', onSend);
  }

  surroundHooks(around: AroundHooks): void {
    surroundHooks(contextOf(this.subject) as RouteContext);
    this.subject[OWN] = around;
  }
}
