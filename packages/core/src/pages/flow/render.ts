// Follows the app's answer to a miss, and makes of it the content of a page, or a reason against.
import type { Reason, ReasonCode } from '../../telemetry/reasons';
import type { AnswerCopy, AnswerObserver } from '../exchange';
import { bypassStatus, missStatus, setCacheStatus } from '../http/cache-status';
import { mergeTokens, textOf, type Fields, type ResponseHead } from '../http/fields';
import { determineContent } from '../policy/body';
import {
  checkResponseHead,
  checkSentHead,
  checkShownCookies,
  responseViewOf,
} from '../policy/cacheability';
import type { Reply } from '../policy/reply';
import { BodyBuffer } from '../storage/body-buffer';
import type { Content } from '../storage/page';
import { renderForHead } from './background';
import { noteMissForCdn, withoutCdnRefusal } from './cdn';
import { RenderReads } from './render-reads';
import { whyNotShared } from './repeating-miss';
import { factsOf, hasIgnoredQuery, type KeyedRequest } from './request';
import { Revalidation } from './revalidation';
import { noteRefusal } from './refusals';
import type { Rendered } from './store';
import { flightKeyOf, isKnownUnstorable } from './wait';

export interface RenderListener {
  /** Whether a dry run compares the answer with a hit, whatever speaks against storing it. */
  readonly standsForHit?: boolean;
  /** The answer will not be stored. Called once, as soon as that is known. */
  onRefusal(reason: Reason): void;
  onSlowReader(): void;
  /** The answer is over, and `result()` can be asked. */
  onDone(): void;
}

export class Render implements AnswerObserver {
  readonly revalidation: Revalidation;
  refusal: Reason | undefined;
  /** Set if the answer is none of the page cache's business. */
  passedThrough: ReasonCode | undefined;
  /** Set if the request itself rules out storing, as a HEAD does. */
  private readonly refusedAtStart: Reason | undefined;
  private readonly body: BodyBuffer;
  private readonly copy: AnswerCopy;
  readonly reads: RenderReads;
  /** The app's own. */
  head: ResponseHead | undefined;
  /** Whether it answers a HEAD, and a GET would be worth storing. */
  private mayFill = false;
  private taken: Content | Reason | undefined;

  constructor(
    private readonly request: KeyedRequest,
    private readonly listener: RenderListener,
    foreseen: Reason | undefined,
  ) {
    this.body = new BodyBuffer(request.middleware.captureBudget, (code) => this.refuse({ code }));
    this.copy = request.exchange.copyAnswer(this, this.body);
    this.revalidation = new Revalidation(request, this.copy.baseline);
    this.reads = new RenderReads(request);
    this.refusal = this.refusedAtStart = request.dependencies.refusal ?? foreseen;
  }

  get hasEnded(): boolean {
    return this.copy.hasEnded;
  }

  /** The app is about to run. */
  start(): void {
    this.revalidation.chooseConditions(!this.refusal);
    this.reads.start((refusal) => this.refuse(refusal));
    this.copy.start(this.reads.watch);
  }

  replaces(status: number): boolean {
    return this.revalidation.replaces(status);
  }

  replace(status: number, fields: Fields): Reply {
    if (status !== 304) {
      this.refuse({ code: 'status', detail: String(status) });
      return this.revalidation.standInForError();
    }
    const { head, reply } = this.revalidation.confirm(fields);
    this.head = head;
    return reply;
  }

  onHead(head: ResponseHead, isWhole: boolean): void {
    const { request, revalidation } = this;
    const { outgoing } = request.exchange;
    const status = outgoing.statusCode;
    const { adapter } = request.middleware.settings;
    const passed = adapter.passThrough?.(responseViewOf(head, request.route.rule));
    this.head = head;
    this.passedThrough = passed;
    if (status === 304 && revalidation.conditions === 'visitor')
      this.refuse({ code: 'conditional' });
    if (status !== head.status) this.refuse({ code: 'status', detail: String(status) });
    const refusal = passed ? { code: passed } : checkResponseHead(head, factsOf(request));
    if (refusal && this.refusedAtStart && !this.listener.standsForHit)
      noteRefusal(request, refusal);
    // A dry run sends the app no request of its own.
    const { dryRun } = request.middleware.engine.settings;
    this.mayFill = this.refusal?.code === 'head' && !refusal && !dryRun;
    this.refuse(refusal);
    // An app that answers 304 or a HEAD may have rendered nothing, and so named no tag.
    noteMissForCdn(request, head, isWhole && status !== 304 && request.head.method !== 'HEAD');
    const bypass = this.listener.standsForHit ? 'dry-run' : passed;
    setCacheStatus(outgoing, bypass ? bypassStatus(bypass) : missStatus(this.expectedReason()));
    revalidation.answerConditions(head.fields);
  }

  /** This is when sessions set their cookie. A `Vary` that was added selects the page too. */
  onHeadSent(sent: Fields): void {
    const { request, head } = this;
    // A GET would write a second time.
    const mayFill = this.mayFill && !request.sessionChange?.() && !request.state.purges?.count;
    if (mayFill && !isKnownUnstorable(request)) renderForHead(request, flightKeyOf(request));
    if (this.refusal || !head) return;
    const vary = mergeTokens(textOf(head.fields, 'vary') ?? '', textOf(sent, 'vary') ?? '');
    if (vary) head.fields.set('vary', { name: 'Vary', lines: [vary] });
    this.refuse(checkSentHead(head, withoutCdnRefusal(request, head, sent), factsOf(request)));
  }

  wantsBody(): boolean {
    this.refuse(this.request.dependencies.refusal);
    return !this.refusal || this.isCompared();
  }

  refuse(refusal: Reason | undefined): void {
    if (!refusal || this.refusal) return;
    this.refusal = refusal;
    if (!this.isCompared()) this.body.discard();
    this.listener.onRefusal(refusal);
  }

  onSlowReader(): void {
    this.listener.onSlowReader();
  }

  onDone(): void {
    this.listener.onDone();
    this.body.discard();
  }

  /** A page that sets a cookie is not stored, but key verification must see if it differs. */
  isOnlyCompared(): boolean {
    const { request } = this;
    if (this.refusal?.code !== 'set-cookie' || this.refusedAtStart) return false;
    return request.key.credentials !== undefined && !hasIgnoredQuery(request);
  }

  /** What the app has rendered, or why that is of no use. */
  result(): Rendered | Reason {
    const { request, copy, head, reads } = this;
    const known = copy.check() ?? request.dependencies.refusal;
    if (known || !head) return known ?? { code: 'aborted' };
    const content = this.content();
    if ('code' in content) return content;
    if (this.isOnlyCompared()) return { head, content, ...reads.findings(content) };
    if (request.sessionChange?.()) return { code: 'write' };
    if (reads.mayHaveLostTags(copy.wasInScope)) return { code: 'lost-context' };
    const findings = reads.findings(content);
    const refusal = findings.refusal ?? checkShownCookies(content, copy.baseline, request.head);
    return refusal ?? { head, content, ...findings };
  }

  /** The answer, whether or not it may be stored. */
  content(): Content | Reason {
    return (this.taken ??= this.takeContent());
  }

  private isCompared(): boolean {
    return Boolean(this.listener.standsForHit) || this.isOnlyCompared();
  }

  private takeContent(): Content | Reason {
    const { request, copy, body, head } = this;
    const loss = body.loss && { code: body.loss };
    const known = copy.check() ?? loss ?? this.revalidation.confirmed;
    if (known || !head) return known ?? { code: 'aborted' };
    return determineContent(
      { ...head, baseline: copy.baseline, body: body.take() },
      factsOf(request),
    );
  }

  /** The headers go out before the body is known, so the last answer's reason may have to do. */
  private expectedReason(): ReasonCode | undefined {
    const { request } = this;
    const known = this.refusal ?? request.dependencies.refusal ?? whyNotShared(request);
    return known?.code ?? request.middleware.unstorable.codeOf(flightKeyOf(request));
  }
}
