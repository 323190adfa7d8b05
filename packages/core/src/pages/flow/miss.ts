// Runs the app for a miss, and acts on what comes of it: stores it, wakes the waiters, and counts.
import { startTiming } from '../../telemetry/miss-cost';
import type { Reason, ReasonCode } from '../../telemetry/reasons';
import { wait, type Steps } from '../../util/steps';
import { isTransient } from '../policy/cacheability';
import { codingFor } from '../policy/reply';
import { compress } from '../storage/compressor';
import { pinnedNamesOf } from '../storage/evidence';
import { watchForWrite } from './own-writes';
import { Render, type RenderListener } from './render';
import { wantedBy, whyNotShared } from './repeating-miss';
import { hasIgnoredQuery, runApp, type KeyedRequest } from './request';
import { checkForAccessCheck, compareUnstored, noteRefusal } from './refusals';
import { storePage } from './store';
import type { Settle } from './wait';

/** They say nothing of whether the next can be stored. */
const FAULTS_OF_ONE_ATTEMPT: readonly ReasonCode[] = [
  ...(['aborted', 'disabled', 'conditional', 'busy', 'expired'] as const),
  ...(['next-shell', 'identity', 'first-sight', 'own-write'] as const),
  ...(['mentioned', 'streamed-otherwise', 'members-differ'] as const),
];

/** The app's answer streams to the visitor, and a copy is stored unless a reason against is `foreseen`. */
export class Miss implements RenderListener {
  protected readonly render: Render;
  private readonly couldHit: boolean;
  protected readonly timeSinceStart = startTiming();

  constructor(
    protected readonly request: KeyedRequest,
    private readonly settle: Settle,
    foreseen?: Reason,
  ) {
    this.couldHit = request.dependencies.refusal?.code !== 'skip-cache';
    this.render = new Render(request, this, foreseen);
  }

  /** Runs the app, and gives what that gives. */
  *forward(): Steps<unknown> {
    const { request } = this;
    request.scope.dependencies = request.dependencies;
    request.state.capturedFor = request.route.rule;
    watchForWrite(request);
    this.render.start();
    try {
      return yield* wait(runApp(request));
    } catch (error) {
      return this.recover(error);
    }
  }

  /** Waiters need not wait for the rest of the answer. */
  onRefusal(refusal: Reason): void {
    const { request } = this;
    const { stale } = this.render.revalidation;
    // With the parameter it may be another answer, so it says little of the plain URL's.
    if (hasIgnoredQuery(request)) return noteRefusal(request, refusal);
    if (refusal.code === 'invalidated') return this.settle('purged');
    if (FAULTS_OF_ONE_ATTEMPT.includes(refusal.code)) return this.settle('lost');
    noteRefusal(request, refusal);
    const { statusCode } = request.exchange.outgoing;
    const hasAnswered = refusal.code !== 'error' && !isTransient(statusCode);
    if (hasAnswered && stale) request.middleware.store.drop(stale);
    this.settle('unstorable', refusal.code);
  }

  onSlowReader(): void {
    this.settle('lost');
  }

  onDone(): void {
    const { request, render } = this;
    const { meter } = request.route;
    const timing = this.timeSinceStart();
    const endStoring = meter.overhead.beginStoring();
    request.scope.dependencies = undefined;
    try {
      if (!render.refusal) render.refuse(this.store(timing.ms));
      else if (render.isOnlyCompared()) compareUnstored(request, render.result());
      // One that `context` or `key` has kept out of the cache could not have been served the page.
      const head = this.couldHit ? render.head : undefined;
      if (head) checkForAccessCheck(request, head, () => render.reads.findings().inputs);
    } catch (error) {
      meter.error(error, 'store');
      render.refuse({ code: 'error' });
    }
    endStoring();
    const wasRendered = !render.refusal && !render.revalidation.confirmed;
    if (wasRendered) meter.noteTiming(timing, request.dependencies.savedMs);
    if (request.purpose !== 'refresh') this.count(timing.ms);
  }

  /** A bare handler threw or rejected. Frameworks answer with a 500 of their own. */
  private recover(error: unknown): void {
    const { request, render } = this;
    const { exchange } = request;
    const { headersSent } = exchange.outgoing;
    if (!render.hasEnded) render.refuse({ code: 'error' });
    if (request.purpose !== 'refresh' && (headersSent || !render.replaces(500))) throw error;
    request.route.meter.error(error, 'handler');
    if (headersSent) exchange.abort();
    else exchange.fail();
  }

  private count(renderMs: number): void {
    const { request, render } = this;
    const { meter } = request.route;
    if (render.revalidation.hasStoodIn) return meter.hit(0, 'stale');
    if (render.passedThrough) return meter.bypass(render.passedThrough);
    const reason = render.refusal ?? whyNotShared(request);
    meter.miss(renderMs, reason?.code, reason?.detail);
  }

  private store(renderMs: number): Reason | undefined {
    const { request, render } = this;
    const { stale, confirmed } = render.revalidation;
    const { store } = request.middleware;
    const rendered = render.result();
    const stored = 'code' in rendered ? rendered : storePage(request, rendered, renderMs);
    if ('code' in stored) return stored;

    const { page } = stored;
    const { misses } = request.middleware.engine;
    if (request.purpose === 'visit')
      misses.noteStored(wantedBy(request), page.tags, page.lifetime.refreshUntil);
    if (stale && stale.key !== stored.key) store.drop(stale);
    // A page that is confirmed on each request is never a hit, which is what compresses the others.
    const coding = confirmed && codingFor(request.head, page.head);
    if (coding && !page.encoded[coding]) compress(store, stored, coding);
    // Waiters gain nothing from a page that was pinned before, and still is.
    const isStillPinned =
      request.key.doubt?.code === 'pinned' && pinnedNamesOf(page.evidence).length > 0;
    const isOfUse = page.lifetime.refreshUntil > Date.now() && !isStillPinned;
    this.settle(isOfUse ? 'stored' : 'unstorable');
    return undefined;
  }
}
