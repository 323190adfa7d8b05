import type { OutgoingHttpHeader, OutgoingHttpHeaders } from 'node:http';
import {
  DESCRIBES_BODY,
  warnOnce,
  type Frame,
  type HeaderWatcher,
  type ReasonCode,
  type Reply,
} from '#core/adapter';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { FastifyPageRequest } from './config';

/** One of Fastify's requests, as the page cache asks for it. */
export class FastifyFrame implements Frame {
  /** Set while a miss is copied. It is called again whenever the `onSend` hooks are about to run. */
  onHooks: (() => void) | undefined;
  private hit: Reply | undefined;

  constructor(
    readonly subject: FastifyRequest,
    private readonly reply: FastifyReply,
    private readonly isWrapped: boolean,
  ) {}

  get statusCode(): number {
    return this.reply.raw.statusCode;
  }

  get headersSent(): boolean {
    return this.reply.raw.headersSent;
  }

  argumentsFor(params: FastifyPageRequest['params']): FastifyPageRequest {
    return { request: this.subject, reply: this.reply, params };
  }

  whyBypass(): ReasonCode | undefined {
    if (this.isWrapped) return undefined;
    if (!this.subject.is404) {
      const problem = `the route ${this.subject.routeOptions.url} was added before the plugin had loaded, so it is not cached.`;
      warnOnce('fastify', `${problem} Write \`await app.register(ssrCache, …)\` before it.`);
    }
    return 'unwrapped-route';
  }

  getHeader(name: string): OutgoingHttpHeader | undefined {
    return this.reply.getHeader(name);
  }

  getHeaders(): OutgoingHttpHeaders {
    return this.reply.getHeaders() as OutgoingHttpHeaders;
  }

  /** By now Fastify has handed its own copy of the headers to Node. */
  setHeader(name: string, value: string | string[]): void {
    this.reply.removeHeader(name).raw.setHeader(name, value);
  }

  watchAnswer(watcher: HeaderWatcher, onHooks: () => void): void {
    const { reply } = this;
    const { getHeader, header, send } = reply;
    this.onHooks = onHooks;
    reply.getHeader = (name) => {
      watcher.read(name);
      return getHeader.call(reply, name);
    };
    reply.header = (name, value) => {
      watcher.set(name, value, undefined);
      return header.call(reply, name, value);
    };
    reply.send = (...args) => {
      onHooks();
      return send.apply(reply, args);
    };
  }

  /** The hooks run, and so set their cookies, but on an empty body: the page has been through them. */
  send(hit: Reply): void {
    const { reply } = this;
    // A hook may have answered, on a timeout, while this request waited.
    if (reply.sent || reply.raw.headersSent) return;
    this.hit = hit;
    for (const name of hit.origin.removed) reply.removeHeader(name);
    for (const name in hit.headers) {
      if (!/^content-(length|encoding)$/i.test(name)) reply.header(name, hit.headers[name]);
    }
    if (hit.origin.statusMessage && hit.status !== 304) {
      reply.raw.statusMessage = hit.origin.statusMessage;
    }
    void reply.code(hit.status).send('');
  }

  /** For the last `onSend` hook: gives the body of a hit, unless a hook has made another answer of it. */
  bodyInPlaceOf(payload: unknown): unknown {
    const { reply, hit } = this;
    if (reply.statusCode !== hit?.status) return payload;
    for (const name in reply.getHeaders()) if (DESCRIBES_BODY.test(name)) reply.removeHeader(name);
    for (const name in hit.headers) {
      if (DESCRIBES_BODY.test(name)) reply.header(name, hit.headers[name]);
    }
    return hit.body.length > 0 ? hit.body : null;
  }
}
