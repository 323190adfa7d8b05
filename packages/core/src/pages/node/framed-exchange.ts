import type { IncomingMessage, OutgoingHttpHeader, ServerResponse } from 'node:http';
import type { ReasonCode } from '../../telemetry/reasons';
import type { Params } from '../config/rules';
import type { AnswerCopy, AnswerObserver } from '../exchange';
import type { OutgoingHead } from '../http/fields';
import { conditionsIn } from '../http/target';
import type { Reply } from '../policy/reply';
import type { BodyBuffer } from '../storage/body-buffer';
import { NodeExchange, type NodeServer } from './exchange';
import type { Frame, HeldReply } from './frame';
import { FramedCapture } from './framed-capture';
import { FramedHit } from './framed-hit';

class FramedHead implements OutgoingHead {
  constructor(
    private readonly reply: HeldReply,
    private readonly res: ServerResponse,
  ) {}

  get statusCode(): number {
    return this.res.statusCode;
  }

  get headersSent(): boolean {
    return this.res.headersSent;
  }

  getHeader(name: string): OutgoingHttpHeader | undefined {
    return this.reply.getHeader(name);
  }

  /** The framework may have handed its own copy of the headers to Node already. */
  setHeader(name: string, value: string | string[]): void {
    this.reply.removeHeader(name);
    this.res.setHeader(name, value);
  }
}

export class FramedExchange extends NodeExchange {
  private readonly head: FramedHead;
  private capture: FramedCapture | undefined;

  constructor(
    req: IncomingMessage,
    res: ServerResponse,
    next: () => unknown,
    server: NodeServer,
    private readonly frame: Frame,
  ) {
    super(req, res, next, server);
    this.head = new FramedHead(frame.reply, res);
  }

  override get subject(): object {
    return this.frame.subject;
  }

  override get outgoing(): OutgoingHead {
    return this.head;
  }

  override get hasHooks(): boolean {
    return true;
  }

  whyBypass(): ReasonCode | undefined {
    return this.frame.whyBypass();
  }

  override argumentsFor(params: Params): unknown {
    return this.frame.argumentsFor(params);
  }

  override watchReads(): boolean {
    // A request that was injected came through no server, so its hooks have read it unseen.
    const wasWatched = this.watch !== undefined;
    super.watchReads();
    return wasWatched;
  }

  override send(reply: Reply): void {
    const { frame, res } = this;
    // A hook may have answered, on a timeout, while this request waited.
    if (res.headersSent) return;
    if (reply.origin.form) {
      frame.surroundHooks(new FramedHit(frame, res, reply));
      frame.reply.send();
    } else {
      frame.reply.hijack();
      super.send(reply);
    }
  }

  /** The hooks may answer conditions too, so they get the visitor's own back. */
  override replaceConditions(validators: Record<string, string>): void {
    const own = conditionsIn(this.headers);
    super.replaceConditions(validators);
    if (this.capture) this.capture.onHooks = () => super.replaceConditions(own);
  }

  override markNotModified(): void {
    const { capture } = this;
    if (!capture?.isHooked) return super.markNotModified();
    this.onHead(() => capture.isUntouched && super.markNotModified());
  }

  override copyAnswer(observer: AnswerObserver, body: BodyBuffer): AnswerCopy {
    const { frame, req, res, watch } = this;
    const capture = (this.capture = new FramedCapture(req, res, body, observer, frame));
    if (watch) watch.isInHooks = () => capture.isHooked && !res.headersSent;
    return capture;
  }
}
