import type { IncomingMessage, ServerResponse } from 'node:http';
import { arrivalOf } from '../../request/arrival';
import { ownRequest } from '../../request/scope';
import type { Reason } from '../../telemetry/reasons';
import type { AnswerCopy, AnswerObserver } from '../exchange';
import { applyChanges, appsCookiesIn, type Fields, type ResponseHead } from '../http/fields';
import type { BodyBuffer } from '../storage/body-buffer';
import { watchLeftFields } from '../watch/left-values';
import type { RequestWatch } from '../watch/request-watch';
import { watchBehind } from './field-watch';
import { watchRestated } from './header-watch';
import { joinWrites } from './join-writes';
import { onUtf8Head, readFields, statusMessageOf } from './response';
import { replaceHead } from './send';
import { watchReader } from './slow-reader';
import { onClose, tapResponse, type ResponseListener } from './tap';
import { isWrapped } from './wrappers';

/** Takes a copy of the app's answer while that streams to the visitor. */
export class Capture implements AnswerCopy, ResponseListener {
  readonly baseline: Fields;
  hasEnded = false;
  wasInScope = false;
  /** As the app left it. What earlier middleware sets later is the visitor's own. */
  protected appsHead: ResponseHead | undefined;
  private beforeHooks: Fields | undefined;
  protected restated: ReadonlySet<string> | undefined;
  private sentStatus: number | undefined;
  private isForwarding = false;
  private isEnding = false;
  private isDone = false;
  /** Whether earlier middleware may rewrite the body. */
  private wasWrapped = false;
  /** Present until the app is done, if earlier middleware could take up what it leaves in `res.locals`. */
  private watchLocals: ReturnType<typeof watchLeftFields> | undefined;
  /** Present while the app's reads of the request are being noted. */
  private watch: RequestWatch | undefined;
  private stopWatching: (() => void) | undefined;
  readonly full: () => void;

  constructor(
    protected readonly req: IncomingMessage,
    protected readonly res: ServerResponse,
    private readonly body: BodyBuffer,
    protected readonly observer: AnswerObserver,
  ) {
    this.baseline = readFields(res);
    this.full = watchReader(res, () => observer.onSlowReader());
  }

  start(watch: RequestWatch | undefined): void {
    const { req, res } = this;
    this.watch = watch;
    this.stopWatching = watch && watchBehind(req, watch);
    this.restated = watchRestated(res, this.baseline);
    this.wasWrapped = isWrapped(res);
    const { locals } = res as { locals?: object };
    const hasHooks = this.wasWrapped || Object.hasOwn(res, 'writeHead');
    if (locals && hasHooks) this.watchLocals = watchLeftFields(locals);
    tapResponse(res, this);
    joinWrites(res);
    onClose(res, () => this.finish());
    if (this.isGone()) this.finish();
  }

  replaces(status: number): boolean {
    return this.observer.replaces(status);
  }

  replace(): Buffer {
    const { res } = this;
    const given = this.observer.replace(res.statusCode, readFields(res));
    const reply = this.wasWrapped && given.body.length > 0 ? given.plain() : given;
    replaceHead(res, this.baseline, reply);
    return reply.body;
  }

  headReady(chunk: unknown): void {
    const head = this.takeHead();
    if (!ArrayBuffer.isView(chunk)) onUtf8Head(this.res, () => (head.isUtf8 = true));
  }

  forwarding(isRunning: boolean): void {
    this.isForwarding = isRunning;
    this.noteTurn(isRunning ? 'earlier' : 'app');
  }

  lateHooks(): void {
    this.beforeHooks ??= readFields(this.res);
    this.noteTurn('app');
  }

  head(): void {
    const { res, beforeHooks } = this;
    // The app has called `writeHead` itself, so what it will write is not known yet.
    if (!this.appsHead) onUtf8Head(res, () => (this.takeHead().isUtf8 = true));
    const head = this.takeHead();
    if (beforeHooks) applyChanges(head.fields, beforeHooks, readFields(res));
    head.appsCookies = appsCookiesIn(head.fields, this.baseline);
    this.noteTurn('earlier');
    this.observer.onHead(head, this.isEnding || head.fields.has('content-length'));
  }

  headSent(): void {
    this.sentStatus = this.res.statusCode;
    this.observer.onHeadSent(readFields(this.res));
    if (!this.isForwarding) this.noteTurn('app');
    if (this.hasEnded) this.finish();
  }

  data(chunk: string | Uint8Array, encoding: BufferEncoding | undefined): void {
    if (!this.isDone && this.observer.wantsBody()) this.body.add(chunk, encoding);
  }

  trailers(): void {
    this.observer.refuse({ code: 'trailers' });
  }

  ending(): void {
    this.isEnding = true;
  }

  end(): void {
    // An app that sees its client leave may end early, and what it wrote then looks whole.
    if (this.isGone() && !this.hasStatedLength()) this.observer.refuse({ code: 'aborted' });
    this.hasEnded = true;
    this.endWatch();
    // The code that called `end` may yet add a tag, or skip the cache.
    if (this.sentStatus !== undefined) process.nextTick(() => this.finish());
  }

  check(): Reason | undefined {
    if (!this.hasEnded && !this.hasStatedLength()) return { code: 'aborted' };
    // An error handler that finds the headers sent can only set the status and end.
    return this.res.statusCode === this.sentStatus ? undefined : { code: 'truncated' };
  }

  private takeHead(): ResponseHead {
    this.watchLocals?.((detail) => {
      if (!this.res.headersSent) this.observer.refuse({ code: 'left-value', detail });
    });
    this.watchLocals = undefined;
    return (this.appsHead ??= {
      status: this.res.statusCode,
      statusMessage: statusMessageOf(this.res),
      fields: readFields(this.res),
      restated: [...(this.restated ?? [])],
    });
  }

  /** From now on, the code that runs is behind the cache, or else earlier middleware. */
  protected noteTurn(whose: 'app' | 'earlier'): void {
    this.wasInScope ||= ownRequest() === arrivalOf(this.req);
    const { watch } = this;
    if (!watch) return;
    watch.isBehind = whose === 'app';
    // What earlier middleware reads inside `end`, as loggers do, can no longer change the page.
    watch.isOn = watch.isBehind || !this.isEnding;
  }

  private endWatch(): void {
    this.stopWatching?.();
    this.watch = this.stopWatching = undefined;
  }

  private finish(): void {
    if (this.isDone) return;
    this.isDone = true;
    this.endWatch();
    this.observer.onDone();
  }

  private isGone(): boolean {
    return this.res.destroyed || this.req.socket?.destroyed;
  }

  /** A client that has every byte it was promised may leave before the app calls `end`. */
  private hasStatedLength(): boolean {
    return this.body.hasLength(this.appsHead?.fields);
  }
}
