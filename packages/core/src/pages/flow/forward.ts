import { startTiming } from '../../telemetry/miss-cost';
import type { Reason, ReasonCode } from '../../telemetry/reasons';
import { wait, type Steps } from '../../util/steps';
import { mergeTokens, textOf, type Fields, type ResponseHead } from '../http/fields';
import { bypassStatus, missStatus, setCacheStatus } from '../node/cache-status';
import { Capture, type CaptureListener } from '../node/capture';
import { answerConditions } from '../node/conditions';
import { codingFor } from '../node/reply';
import {
  checkResponseHead,
  checkSentHead,
  checkShownCookies,
  determineContent,
  isTransient,
  viewOf,
} from '../policy/cacheability';
import { compress } from '../storage/compressor';
import { pinnedNamesOf } from '../storage/evidence';
import type { Content } from '../storage/page';
import { watchForWrite } from './own-writes';
import { renderForHead } from './refresh';
import { Revalidation } from './revalidation';
import { factsOf, hasIgnoredQuery, runApp, type KeyedRequest } from './request';
import { compareUnstored, noteRefusal, storeResponse } from './store-response';
import { checkWorth } from './shared-by-inputs';
import { whyNotShared } from './repeating-miss';
import { flightKeyOf, isKnownUnstorable, type Settle } from './waiting';
import { MissWatch } from './miss-watch';
import { noteMissForCdn, withoutCdnRefusal } from './cdn';

/** They say nothing of whether the next can be stored. */
const FAULTS_OF_ONE_ATTEMPT: readonly ReasonCode[] = [
  'aborted',
  'disabled',
  'conditional',
  'busy',
  'expired',
  'next-shell',
  'identity',
  'first-sight',
  'own-write',
];

/** Follows the app's answer to a miss, and decides at each step whether it can still be stored. */
class Miss implements CaptureListener {
  private readonly timeSinceStart = startTiming();
  private readonly capture: Capture;
  private readonly revalidation: Revalidation;
  /** Set if the request itself rules out storing, as a HEAD does. */
  private readonly refusedAtStart: Reason | undefined;
  private readonly watch: MissWatch;
  private refusal: Reason | undefined;
  private isEnding = false;
  /** Whether it answers a HEAD, and a GET would be worth storing. */
  private mayFill = false;
  private isCounted: boolean;

  constructor(
    private readonly request: KeyedRequest,
    private readonly settle: Settle,
  ) {
    this.capture = new Capture(request.req, request.res, request.middleware.captureBudget, this);
    this.revalidation = new Revalidation(request);
    this.watch = new MissWatch(request);
    this.refusal = this.refusedAtStart = request.dependencies.refusal;
    this.isCounted = request.isRefresh;
  }

  start(): void {
    const { request } = this;
    this.revalidation.chooseConditions(!this.refusal);
    request.scope.dependencies = request.dependencies;
    request.scope.isCaptured = true;
    request.scope.ignoresCacheControl = request.route.rule.ignoreCacheControl;
    watchForWrite(request);
    this.capture.start();
    this.watch.start((refusal) => this.refuse(refusal));
  }

  replaces(status: number): boolean {
    return this.revalidation.replaces(status);
  }

  replace(): Buffer | undefined {
    const { request, capture, revalidation } = this;
    const { statusCode } = request.res;
    if (statusCode === 304) {
      const { head, body } = revalidation.confirm(capture.baseline);
      capture.head = head;
      return body;
    }
    this.refuse({ code: 'status', detail: String(statusCode) });
    this.count(() => request.route.meter.hit(0, 'stale'));
    return revalidation.standInForError(capture.baseline);
  }

  onHead(head: ResponseHead): void {
    const { request } = this;
    const { res, route, middleware } = request;
    const { conditions } = this.revalidation;
    const passed = middleware.settings.adapter.passThrough?.(viewOf(head, route.rule));
    if (passed) this.count(() => route.meter.bypass(passed));
    if (res.statusCode === 304 && conditions === 'visitor') {
      this.refuse({ code: 'conditional' });
    }
    if (res.statusCode !== head.status)
      this.refuse({ code: 'status', detail: `${res.statusCode}` });
    const refusal = passed ? { code: passed } : checkResponseHead(head, factsOf(request));
    if (refusal && this.refusedAtStart) noteRefusal(request, refusal);
    this.mayFill = this.refusal?.code === 'head' && !refusal;
    this.refuse(refusal);
    // An app that answers 304 or a HEAD may have rendered nothing, and so named no tag.
    const hasBody = res.statusCode !== 304 && request.head.method !== 'HEAD';
    noteMissForCdn(request, head, hasBody && (this.isEnding || head.fields.has('content-length')));
    setCacheStatus(res, passed ? bypassStatus(passed) : missStatus(this.expectedReason()));
    if (conditions !== 'visitor') answerConditions(request, head.fields);
  }

  /** This is when sessions set their cookie. A `Vary` that was added selects the page too. */
  onHeadSent(head: ResponseHead, sent: Fields): void {
    const { request } = this;
    // A GET would write a second time.
    const mayFill = this.mayFill && !request.session?.change() && !request.scope.purges?.count;
    if (mayFill && !isKnownUnstorable(request)) renderForHead(request, flightKeyOf(request));
    if (this.refusal) return;
    const vary = mergeTokens(textOf(head.fields, 'vary') ?? '', textOf(sent, 'vary') ?? '');
    if (vary) head.fields.set('vary', { name: 'Vary', lines: [vary] });
    this.refuse(checkSentHead(head, withoutCdnRefusal(request, head, sent), factsOf(request)));
  }

  wantsBody(): boolean {
    this.refuse(this.request.dependencies.refusal);
    return !this.refusal || this.isOnlyCompared();
  }

  /** Gives up on storing. Waiters need not wait for the rest of the answer. */
  refuse(refusal: Reason | undefined): void {
    if (!refusal || this.refusal) return;
    const { request } = this;
    const { stale } = this.revalidation;
    this.refusal = refusal;
    if (!this.isOnlyCompared()) this.capture.body.discard();
    // With the parameter it may be another answer, so it says little of the plain URL's.
    if (hasIgnoredQuery(request)) return noteRefusal(request, refusal);
    if (refusal.code === 'invalidated') return this.settle('purged');
    if (FAULTS_OF_ONE_ATTEMPT.includes(refusal.code)) return this.settle('lost');
    noteRefusal(request, refusal);
    const hasAnswered = refusal.code !== 'error' && !isTransient(request.res.statusCode);
    if (hasAnswered && stale) request.middleware.store.drop(stale);
    this.settle('unstorable', refusal.code);
  }

  onEnding(): void {
    this.isEnding = true;
  }

  onEnded(): void {
    this.watch.end();
  }

  onTurn(whose: 'app' | 'earlier'): void {
    this.watch.noteTurn(whose, this.isEnding);
  }

  onSlowReader(): void {
    this.settle('lost');
  }

  onDone(): void {
    const { request } = this;
    const { meter } = request.route;
    const timing = this.timeSinceStart();
    request.scope.dependencies = undefined;
    this.watch.end();
    try {
      if (!this.refusal) this.refuse(this.store(timing.ms));
      else if (this.isOnlyCompared()) this.compare();
    } catch (error) {
      meter.error(error, 'store');
      this.refuse({ code: 'error' });
    }
    const wasRendered = !this.refusal && !this.revalidation.confirmed;
    if (wasRendered) meter.noteTiming(timing, request.dependencies.savedMs);
    const reason = this.refusal ?? whyNotShared(request);
    this.count(() => meter.miss(timing.ms, reason?.code, reason?.detail));
  }

  /** A bare handler threw or rejected. Frameworks answer with a 500 of their own. */
  recover(error: unknown): void {
    const { res, route, isRefresh } = this.request;
    if (!this.capture.hasEnded) this.refuse({ code: 'error' });
    if (!isRefresh && (res.headersSent || !this.replaces(500))) throw error;
    route.meter.error(error, 'handler');
    if (res.headersSent) res.destroy();
    else res.writeHead(500).end();
  }

  /** The headers go out before the body is known, so the last answer's reason may have to do. */
  private expectedReason(): ReasonCode | undefined {
    const { request } = this;
    const known = this.refusal ?? request.dependencies.refusal ?? whyNotShared(request);
    return known?.code ?? request.middleware.unstorable.codeOf(flightKeyOf(request));
  }

  /** A page that sets a cookie is not stored, but key verification must see if it differs. */
  private isOnlyCompared(): boolean {
    const { request } = this;
    if (this.refusal?.code !== 'set-cookie' || this.refusedAtStart) return false;
    return request.key.credentials !== undefined && !hasIgnoredQuery(request);
  }

  private compare(): void {
    const { request, capture, watch } = this;
    const content = this.takeContent();
    if ('code' in content) return noteRefusal(request, content);
    const head = capture.head as ResponseHead;
    const { inputs } = watch.findings(content);
    // On a hit, earlier middleware sets its cookie all the same.
    const wouldDo = !head.appsCookies?.length && !request.session?.change();
    compareUnstored(request, { head: content.head, inputs, wouldDo });
  }

  private count(report: () => void): void {
    if (!this.isCounted) report();
    this.isCounted = true;
  }

  private takeContent(): Content | Reason {
    const { request, capture } = this;
    const { head, baseline, body } = capture;
    if (!head) return { code: 'aborted' };
    const known = capture.check() ?? request.dependencies.refusal ?? this.revalidation.confirmed;
    return known ?? determineContent({ ...head, baseline, body: body.take() }, factsOf(request));
  }

  private store(renderMs: number): Reason | undefined {
    const { request } = this;
    const { stale, confirmed } = this.revalidation;
    const { store } = request.middleware;
    const content = this.takeContent();
    if ('code' in content) return content;
    if (request.session?.change()) return { code: 'write' };
    if (this.watch.mayHaveLostTags()) return { code: 'lost-context' };
    const head = this.capture.head as ResponseHead;
    const findings = this.watch.findings(content);
    const refusal =
      findings.refusal ??
      checkWorth(request, findings.inputs) ??
      checkShownCookies(content, this.capture.baseline, request.head);
    if (refusal) return refusal;
    const stored = storeResponse(request, { head, content, renderMs, ...findings });
    if ('code' in stored) return stored;

    if (stale && stale.key !== stored.key) store.drop(stale);
    // A page that is confirmed on each request is never a hit, which is what compresses the others.
    const coding = confirmed && codingFor(request, content.head);
    if (coding && !stored.page.encoded[coding]) compress(store, stored, coding);
    // Waiters gain nothing from a page that was pinned before, and still is.
    const isStillPinned =
      request.key.doubt?.code === 'pinned' && pinnedNamesOf(stored.page.evidence).length > 0;
    const isOfUse = stored.page.lifetime.refreshUntil > Date.now() && !isStillPinned;
    this.settle(isOfUse ? 'stored' : 'unstorable');
    return undefined;
  }
}

/** Runs the app. Its answer streams to the visitor, and a copy is stored if it may be. */
export function* forward(request: KeyedRequest, settle: Settle): Steps<unknown> {
  const miss = new Miss(request, settle);
  miss.start();
  try {
    return yield* wait(runApp(request));
  } catch (error) {
    return miss.recover(error);
  }
}
