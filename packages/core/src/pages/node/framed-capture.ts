import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Reason } from '../../telemetry/reasons';
import type { AnswerObserver } from '../exchange';
import { isRenewal } from '../http/credentials';
import { appsCookiesIn, fieldsOf, valueOf, type Fields } from '../http/fields';
import type { BodyBuffer } from '../storage/body-buffer';
import { watchLeftFields } from '../watch/left-values';
import { Capture } from './capture';
import type { AroundHooks, Frame } from './frame';
import { FramedHit } from './framed-hit';
import { RestatedHeaders } from './header-watch';
import { discardPayload, followPayload, formOf } from './payload';
import { headersOf } from './request';
import { readFields, setStatusMessage, statusMessageOf } from './response';

/**
 * Copies the handler's answer before the framework's hooks get it, for those run on hits too. An
 * answer that is written to Node's response meets no hook, and is copied there.
 */
export class FramedCapture extends Capture implements AroundHooks {
  /** Whether the hooks have begun, and whether they have passed the handler's body on. */
  isHooked = false;
  isUntouched = true;
  onHooks: (() => void) | undefined;
  private readonly held: Fields;
  private readonly restatedHeld: RestatedHeaders;
  private readonly leftFields: ReturnType<typeof watchLeftFields>[];
  private payload: unknown;
  private areHooksDone = false;
  private isWhole = false;
  private wasSent = false;
  private setsCookie = false;
  private standIn: FramedHit | undefined;

  constructor(
    req: IncomingMessage,
    res: ServerResponse,
    body: BodyBuffer,
    observer: AnswerObserver,
    private readonly frame: Frame,
  ) {
    super(req, res, body, observer);
    this.held = this.heldFields();
    this.restatedHeld = new RestatedHeaders(this.held);
    frame.surroundHooks(this);
    frame.watchReply({
      headers: this.restatedHeld,
      onCookie: () => (this.setsCookie ||= !this.isHooked),
      onSend: () => (this.wasSent = true),
    });
    this.leftFields = frame.hasHooks ? [frame.subject, frame.reply].map(watchLeftFields) : [];
  }

  before(payload: unknown): unknown {
    const { observer, res } = this;
    if (this.isHooked) {
      // A hook has failed, and this is the answer to that.
      observer.refuse({ code: 'error' });
      return this.standIn ? this.standIn.before(payload) : payload;
    }
    this.isHooked = true;
    this.onHooks?.();
    for (const [name, field] of this.held) this.baseline.set(name, field);
    const form = formOf(payload);
    const response = form === 'response' ? (payload as Response) : undefined;
    const status = (res.statusCode = response?.status ?? res.statusCode);
    const fields = new Map([...this.heldFields(), ...fieldsOf(response?.headers ?? [])]);
    if (observer.replaces(status)) return this.standInFor(payload, fields);

    for (const watch of this.leftFields) watch((name) => this.onLeftValue(name));
    const restated = [...this.restatedHeld.names, ...(this.restated ?? [])];
    const appsCookies = appsCookiesIn(fields, this.baseline);
    const statusMessage = statusMessageOf(res);
    this.appsHead = { status, statusMessage, fields, restated, appsCookies, form };
    this.payload = followPayload(payload, {
      onChunk: (chunk) => super.data(chunk, undefined),
      onEnd: (how) => (this.isWhole = how === 'ended'),
    });
    observer.onHead(this.appsHead, this.isWhole || fields.has('content-length'));
    return this.payload;
  }

  after(payload: unknown): unknown {
    this.areHooksDone = true;
    this.isUntouched = payload === this.payload;
    return this.standIn ? this.standIn.after(payload) : payload;
  }

  override replaces(status: number): boolean {
    return !this.isHooked && !this.wasSent && super.replaces(status);
  }

  override head(): void {
    if (this.isHooked) return this.noteTurn('earlier');
    // It went to the hooks of another route, as it does to those of the not-found handler.
    if (this.wasSent) this.observer.refuse({ code: 'unwrapped-route' });
    super.head();
  }

  /** A cookie that a hook writes may be the handler's, unless it only renews what the visitor has. */
  override headSent(): void {
    const { appsHead, setsCookie } = this;
    if (this.isHooked && appsHead) {
      const { cookie } = headersOf(this.req);
      const lines = appsCookiesIn(readFields(this.res), this.baseline) ?? [];
      const late = lines.filter((line) => setsCookie || !isRenewal(line, cookie));
      appsHead.appsCookies = [...(appsHead.appsCookies ?? []), ...late];
    }
    super.headSent();
  }

  override data(chunk: string | Uint8Array, encoding: BufferEncoding | undefined): void {
    if (!this.isHooked) super.data(chunk, encoding);
  }

  override check(): Reason | undefined {
    return this.isHooked && !this.isWhole ? { code: 'aborted' } : super.check();
  }

  private onLeftValue(name: string): void {
    // @fastify/caching reads that one to answer conditions, which the cache does too.
    if (this.areHooksDone || name === '_etagLife') return;
    this.observer.refuse({ code: 'left-value', detail: name });
  }

  private heldFields(): Fields {
    return fieldsOf(Object.entries(this.frame.reply.getHeaders()));
  }

  /** Gives the hooks the stale page in place of `payload`. Of the app's headers, only cookies stay. */
  private standInFor(payload: unknown, fields: Fields): unknown {
    const { frame, res } = this;
    discardPayload(payload);
    const reply = this.observer.replace(res.statusCode, fields);
    for (const name of fields.keys()) if (name !== 'set-cookie') frame.reply.removeHeader(name);
    for (const [name, { lines }] of this.baseline) {
      if (name !== 'set-cookie') frame.reply.header(name, valueOf(lines));
    }
    setStatusMessage(res, '');
    this.isWhole = true;
    this.standIn = new FramedHit(frame, res, reply);
    return this.standIn.before(undefined) ?? null;
  }
}
