import { types } from 'node:util';
import type { Reason } from '../../telemetry/reasons';
import type { AnswerCopy, AnswerObserver } from '../exchange';
import { appsCookiesIn, fieldsOf, type Fields, type ResponseHead } from '../http/fields';
import { StallClock } from '../http/stall-clock';
import { MAX_UNREAD_MS } from '../limits';
import { watchBehind } from '../node/field-watch';
import { onClose } from '../node/tap';
import type { Reply } from '../policy/reply';
import type { BodyBuffer } from '../storage/body-buffer';
import { watchValues } from '../watch/left-values';
import { quietly, type RequestWatch } from '../watch/request-watch';
import { discard, followBody, type BodyListener } from '../http/body-stream';
import type { Gate } from './gate';
import type { OutgoingResponse } from './outgoing';
import type { Visit } from './visit';

/** Takes a copy of the app's `Response` while that streams to the visitor. */
export class FetchCapture implements AnswerCopy, BodyListener {
  readonly baseline: Fields;
  hasEnded = false;
  /** Those of its headers that the app has been seen to set. */
  private readonly setNames = new Set<string>();
  /** The answer is a promise's, and so comes back in the scope that asked for it. */
  readonly wasInScope = true;
  private readonly findLeftValues: () => unknown[];
  private head: ResponseHead | undefined;
  private rawHeadBefore = '';
  private isHeadSent = false;
  private isDone = false;
  private stopWatching: (() => void) | undefined;
  private readonly stall = new StallClock(() => this.observer.onSlowReader());
  private unread: NodeJS.Timeout | undefined;

  constructor(
    private readonly visit: Visit,
    private readonly gate: Gate,
    private readonly outgoing: OutgoingResponse,
    private readonly body: BodyBuffer,
    private readonly observer: AnswerObserver,
  ) {
    this.baseline = new Map(outgoing.fields);
    if (gate.earlier) gate.watchHeaders?.((name) => this.setNames.add(name.toLowerCase()));
    this.findLeftValues = watchValues(() => gate.values?.() ?? []);
  }

  start(watch: RequestWatch | undefined): void {
    const { link } = this.visit;
    this.rawHeadBefore = this.rawHead();
    this.visit.watch?.extendTo(link);
    if (watch) this.stopWatching = watchBehind(link?.req, watch);
    this.visit.onFinal((response) => this.onFinal(response));
    if (link) onClose(link.res, () => this.finish());
    if (link?.res.destroyed) this.finish();
  }

  /** The app has answered, and `outgoing` stands for its `response`. `send` takes a page in its place. */
  take(response: Response, send: (reply: Reply, earlier: Fields) => void): void {
    const { outgoing, observer, visit } = this;
    if (visit.watch) visit.watch.isReturning = true;
    if (this.isDone) return;
    const { statusCode: status, fields } = outgoing;
    if (observer.replaces(status)) {
      discard(response.body);
      const cookies = [...fields].filter(([name]) => name === 'set-cookie');
      const reply = observer.replace(status, fields);
      send(reply, new Map([...this.baseline, ...cookies]));
      return this.onEnd('ended');
    }

    this.watchLeftValues();
    const appsCookies = appsCookiesIn(fields, this.baseline);
    const { statusText: statusMessage, body } = response;
    const mayBeRestated = [...this.setNames];
    this.head = { status, statusMessage, fields: new Map(fields), appsCookies, mayBeRestated };
    if (this.rawHead() !== this.rawHeadBefore) observer.refuse({ code: 'raw-response' });
    if (body?.locked) observer.refuse({ code: 'aborted' });
    observer.onHead(this.head, !body || fields.has('content-length'));
    // No server reads the body of its answer to a HEAD.
    if (!body || body.locked || visit.request.method === 'HEAD') return this.onEnd('ended');
    outgoing.setBody(followBody(body, this));
    this.awaitReader();
  }

  onPull(): void {
    this.stall.stop();
    clearTimeout(this.unread);
  }

  onChunk(chunk: Uint8Array): void {
    if (this.isDone) return;
    const isBytes = typeof chunk === 'string' || types.isUint8Array(chunk);
    if (!isBytes) this.observer.refuse({ code: 'encoding' });
    else if (this.observer.wantsBody()) this.body.add(chunk, undefined);
    this.awaitReader();
  }

  onEnd(how: 'ended' | 'failed' | 'cancelled'): void {
    if (this.isDone) return;
    if (how === 'failed') this.observer.refuse({ code: 'truncated' });
    if (how !== 'ended') return this.finish();
    // An app that sees its client leave may end early, and what it wrote then looks whole.
    if (this.isGone() && !this.hasStatedLength()) this.observer.refuse({ code: 'aborted' });
    this.hasEnded = true;
    if (this.isHeadSent) this.finish();
  }

  check(): Reason | undefined {
    const isWhole = this.hasEnded || this.hasStatedLength();
    return isWhole && this.isHeadSent ? undefined : { code: 'aborted' };
  }

  private watchLeftValues(): void {
    const left = this.findLeftValues();
    if (left.length === 0) return;
    this.gate.watchValues?.((name) => {
      const isLeft = name === undefined || left.includes(name);
      const detail = typeof name === 'string' ? name : undefined;
      if (isLeft && !this.isHeadSent) this.observer.refuse({ code: 'left-value', detail });
    });
  }

  private awaitReader(): void {
    this.stall.start();
    // Middleware may drop a response without a word to its body.
    if (!this.visit.link) this.unread = setTimeout(() => this.finish(), MAX_UNREAD_MS).unref();
  }

  /** Earlier middleware has had its last word. */
  private onFinal(response: Response | undefined): void {
    const { observer, visit, outgoing } = this;
    if (visit.watch) visit.watch.isReturning = false;
    if (this.isDone) return;
    if (!response || !outgoing.headersSent) return this.finish();
    const { status } = response;
    const isReplaced = status !== outgoing.statusCode && status !== 304;
    if (isReplaced) observer.refuse({ code: 'status', detail: String(status) });
    outgoing.take(response);
    const raw = Object.entries(visit.link?.res.getHeaders() ?? {});
    observer.onHeadSent(fieldsOf([...raw, ...response.headers]));
    this.isHeadSent = true;
    if (this.hasEnded || isReplaced) this.finish();
  }

  private finish(): void {
    if (this.isDone) return;
    this.isDone = true;
    this.onPull();
    this.stopWatching?.();
    this.observer.onDone();
  }

  /** What has been written to Node's response, which no hit would repeat. */
  private rawHead(): string {
    const res = this.visit.link?.res;
    return res ? JSON.stringify([res.headersSent, res.getHeaders()]) : '';
  }

  private isGone(): boolean {
    const { link, request } = this.visit;
    return link?.res.destroyed || quietly(() => request.signal.aborted);
  }

  /** A client that has every byte it was promised may leave before the body is closed. */
  private hasStatedLength(): boolean {
    return this.body.hasLength(this.head?.fields);
  }
}
