import type { ServerResponse } from 'node:http';
import type { HeaderValues } from '../http/fields';
import { BODY_HEADERS } from '../http/target';
import { completionOf } from '../policy/completion';
import type { Reply } from '../policy/reply';
import type { AroundHooks, Frame } from './frame';
import { payloadOf } from './payload';
import { beginReply, hasWideHeader } from './send';

/** Takes a stored page through a framework's hooks, which get it as they did from the handler. */
export class FramedHit implements AroundHooks {
  /** What the hooks were given, until they are done. */
  private given: { status: number; payload: unknown } | undefined;
  private hasBegun = false;

  constructor(
    private readonly frame: Frame,
    private readonly res: ServerResponse,
    private readonly reply: Reply,
  ) {}

  before(payload: unknown): unknown {
    const { frame, res, reply } = this;
    // A hook has failed, and this is the answer to that.
    if (this.hasBegun) {
      this.given = undefined;
      return payload;
    }
    this.hasBegun = true;
    const shown = frame.hasHooks || this.needsString() ? reply.plain() : reply;
    for (const name of shown.origin.removed) frame.reply.removeHeader(name);
    beginReply(res, shown);
    res.statusCode = shown.status;
    this.setHeaders(shown.headers);
    if (shown === reply) return this.bytes();
    this.given = { status: shown.status, payload: payloadOf(shown) };
    return this.given.payload;
  }

  after(payload: unknown): unknown {
    const { frame, res, reply, given } = this;
    if (!given || payload !== given.payload || res.statusCode !== given.status) return payload;
    const headers = this.needsString() ? undefined : completionOf(reply, frame.reply);
    if (!headers) return payload;
    this.setHeaders(headers);
    res.statusCode = reply.status;
    if (reply.status === 304) {
      for (const name in frame.reply.getHeaders())
        if (BODY_HEADERS.test(name)) frame.reply.removeHeader(name);
    }
    return this.bytes();
  }

  /** Node writes the headers as UTF-8 only together with a string. */
  private needsString(): boolean {
    return this.reply.origin.form === 'string' && hasWideHeader(this.res, this.reply);
  }

  private setHeaders(headers: HeaderValues): void {
    for (const name in headers) this.frame.reply.header(name, headers[name] as string | string[]);
  }

  private bytes(): Buffer | null {
    return this.reply.body.length > 0 ? this.reply.body : null;
  }
}
