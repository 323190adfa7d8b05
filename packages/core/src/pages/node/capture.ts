import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Reason } from '../../telemetry/reasons';
import { applyChanges, type Fields, type ResponseHead } from '../http/fields';
import { BodyBuffer, type CaptureBudget } from './body-buffer';
import { watchRestated } from './header-watch';
import { onUtf8Head, readFields, statusMessageOf } from './response';
import { watchReader } from './slow-reader';
import { onClose, tapResponse, type Substitute } from './tap';

export interface CaptureListener extends Substitute {
  /** The app's headers are about to go out. They may still be changed on the response. */
  onHead(head: ResponseHead): void;
  /** Earlier middleware has had its last word on the headers. */
  onHeadSent(head: ResponseHead, sent: Fields): void;
  /** From now on, the code that runs is behind the cache, or else earlier middleware. */
  onTurn(whose: 'app' | 'earlier'): void;
  /** Asked before each chunk is copied. */
  wantsBody(): boolean;
  /** The copy will not be whole. */
  refuse(reason: Reason): void;
  /** The client reads so slowly that it holds the app up. */
  onSlowReader(): void;
  /** The app has called `end`. */
  onEnding(): void;
  /** That call has returned. */
  onEnded(): void;
  /** The response has ended, or its client has left. Called once. */
  onDone(): void;
}

/** Takes a copy of the app's answer while that streams to the visitor. */
export class Capture {
  /** The headers that earlier middleware set. They belong to this request alone. */
  readonly baseline: Fields;
  readonly body: BodyBuffer;
  /** As the app left it. What earlier middleware sets later is the visitor's own. */
  head: ResponseHead | undefined;
  hasEnded = false;
  private sentStatus: number | undefined;

  constructor(
    private readonly req: IncomingMessage,
    private readonly res: ServerResponse,
    budget: CaptureBudget,
    private readonly listener: CaptureListener,
  ) {
    this.body = new BodyBuffer(budget, (code) => listener.refuse({ code }));
    this.baseline = readFields(res);
  }

  start(): void {
    const { res, listener } = this;
    const restated = watchRestated(res, this.baseline);
    const takeHead = (): ResponseHead =>
      (this.head ??= {
        status: res.statusCode,
        statusMessage: statusMessageOf(res),
        fields: readFields(res),
        restated: [...restated],
      });
    let beforeHooks: Fields | undefined;
    let isForwarding = false;
    let isDone = false;
    const finish = (): void => {
      if (isDone) return;
      isDone = true;
      listener.onDone();
      this.body.discard();
    };

    tapResponse(res, listener, {
      headReady(chunk) {
        const head = takeHead();
        if (!ArrayBuffer.isView(chunk)) onUtf8Head(res, () => (head.isUtf8 = true));
      },
      forwarding(isRunning) {
        isForwarding = isRunning;
        listener.onTurn(isRunning ? 'earlier' : 'app');
      },
      lateHooks() {
        beforeHooks ??= readFields(res);
        listener.onTurn('app');
      },
      head: () => {
        // The app has called `writeHead` itself, so what it will write is not known yet.
        if (!this.head) onUtf8Head(res, () => (takeHead().isUtf8 = true));
        const head = takeHead();
        if (beforeHooks) applyChanges(head.fields, beforeHooks, readFields(res));
        const earlierCookies = this.baseline.get('set-cookie')?.lines ?? [];
        const cookies = head.fields.get('set-cookie')?.lines;
        head.appsCookies = cookies?.filter((line) => !earlierCookies.includes(line));
        listener.onTurn('earlier');
        listener.onHead(head);
      },
      headSent: () => {
        this.sentStatus = res.statusCode;
        if (this.head) listener.onHeadSent(this.head, readFields(res));
        if (!isForwarding) listener.onTurn('app');
        if (this.hasEnded) finish();
      },
      data: (chunk, encoding) => {
        if (!isDone && listener.wantsBody()) this.body.add(chunk, encoding);
      },
      full: watchReader(res, () => listener.onSlowReader()),
      trailers: () => listener.refuse({ code: 'trailers' }),
      ending: () => listener.onEnding(),
      end: () => {
        // An app that sees its client leave may end early, and what it wrote then looks whole.
        if (this.isGone() && !this.hasStatedLength()) listener.refuse({ code: 'aborted' });
        this.hasEnded = true;
        listener.onEnded();
        // The code that called `end` may yet add a tag, or skip the cache.
        if (this.sentStatus !== undefined) process.nextTick(finish);
      },
    });
    onClose(res, finish);
    if (this.isGone()) finish();
  }

  /** Once it is done: why the copy is not the whole answer, if it is not. */
  check(): Reason | undefined {
    if (!this.hasEnded && !this.hasStatedLength()) return { code: 'aborted' };
    // An error handler that finds the headers sent can only set the status and end.
    if (this.res.statusCode !== this.sentStatus) return { code: 'truncated' };
    return this.body.loss && { code: this.body.loss };
  }

  private isGone(): boolean {
    return this.res.destroyed || this.req.socket?.destroyed;
  }

  /** A client that has every byte it was promised may leave before the app calls `end`. */
  private hasStatedLength(): boolean {
    const { size } = this.body;
    return size > 0 && Number(this.head?.fields.get('content-length')?.lines) === size;
  }
}
