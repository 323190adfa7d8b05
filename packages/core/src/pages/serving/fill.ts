import { performance } from 'node:perf_hooks';
import type { Dependencies } from '../../request/dependencies';
import { readFields, type Fields } from '../http/fields';
import { watchRestated } from '../http/restated';
import { onClose, tapResponse, type ResponseListener } from '../http/tap';
import { MAX_PAGE_BYTES } from '../limits';
import type { Snapshot } from '../policy/content';
import type { Refusal } from '../policy/refusals';
import { compress } from '../storage/compressor';
import type { Content, Found } from '../storage/page';
import { attempt } from './app-functions';
import { bypassStatus, CONFIRMED, HIT, MISS, setCacheStatus } from './cache-status';
import { answerConditions, replaceConditions } from './conditions';
import { noteRefusal, noteUnstored } from './evidence';
import type { Land } from './flights';
import { findFor } from './hit';
import { judgeBody, judgeHead, judgeSentHead, keepPage, viewOf } from './keep-page';
import { Recording } from './recording';
import { codingFor } from './reply';
import { runApp } from './run-app';
import { confirmedContent, confirmedSnapshot, standIn } from './stand-in';
import type { Visit } from './visit';

/** Faults of one attempt. They say nothing of whether the next can be stored. */
const MISHAPS = new Set(['aborted', 'disabled', 'conditional']);

/** A miss: the app answers, its answer streams to the visitor, and a copy is kept if it may be. */
export class Fill implements ResponseListener {
  private readonly startedAt = performance.now();
  private readonly recording = new Recording();
  /** The headers that earlier middleware set. They belong to this request alone. */
  private readonly baseline: Fields;
  private readonly restated: ReadonlySet<string>;
  /** Whether the request itself rules out storing, as a HEAD does. */
  private readonly isOnlyServed: boolean;
  private readonly stale: Found | undefined;
  private isValidating = false;
  private holdsConditions = false;
  private snapshot: Snapshot | undefined;
  /** The stale page with the headers of the 304 that confirmed it. */
  private confirmed: Content | undefined;
  private sentStatus: number | undefined;
  private refusal: Refusal | undefined;
  private isEnded = false;
  private isConcluded = false;
  private isCounted: boolean;

  constructor(
    private readonly visit: Visit,
    private readonly dependencies: Dependencies,
    private readonly land: Land,
  ) {
    this.baseline = readFields(visit.res);
    this.restated = watchRestated(visit.res, this.baseline);
    this.refusal = dependencies.refusal;
    this.isOnlyServed = this.refusal !== undefined;
    this.isCounted = visit.isRefresh;
    this.stale = visit.isRefresh ? undefined : findFor(visit, Date.now());
  }

  run(isLikelyStored: boolean): unknown {
    const { req, res, exchange, nonces } = this.visit;
    const validators = this.isOnlyServed ? undefined : this.stale?.page.lifetime.validators;
    this.isValidating = Boolean(validators);
    this.holdsConditions = this.isValidating || (isLikelyStored && nonces.length === 0);
    if (this.holdsConditions) replaceConditions(req, validators ?? {});

    exchange.scope.page = this.dependencies;
    tapResponse(res, this);
    onClose(res, () => this.conclude());
    if (this.isGone()) this.conclude();
    return attempt(
      () => runApp(exchange),
      (result) => result,
      (error) => this.recover(error),
    );
  }

  replaces(status: number): boolean {
    if (status === 304) return this.isValidating;
    const { stale } = this;
    if (status < 500 || !stale || stale.page.lifetime.fallbackUntil <= Date.now()) return false;
    return this.visit.layer.shelf.holds(stale);
  }

  replace(): Buffer | undefined {
    const { visit, baseline } = this;
    const { page } = this.stale as Found;
    const { statusCode } = visit.res;
    if (statusCode !== 304) {
      this.refuse({ code: 'status', detail: String(statusCode) });
      this.count(() => visit.route.meter.stale(0));
      const ageMs = Date.now() - page.lifetime.bornAt;
      return standIn(visit, baseline, { content: page, ageMs, cacheStatus: HIT });
    }
    // The app may have rendered nothing this time, so the page keeps the tags that it had.
    this.dependencies.add(page.tags);
    this.snapshot = confirmedSnapshot(visit, baseline, page);
    this.confirmed = confirmedContent(this.snapshot, baseline, page);
    return standIn(visit, baseline, { content: this.confirmed, ageMs: 0, cacheStatus: CONFIRMED });
  }

  /** What earlier middleware sets after this is the visitor's own, and can only forbid storing. */
  headReady(): Snapshot {
    const { res } = this.visit;
    return (this.snapshot ??= {
      status: res.statusCode,
      statusMessage: res.statusMessage,
      fields: readFields(res),
      restated: [...this.restated],
    });
  }

  head(): void {
    const { visit } = this;
    const { res, route, layer } = visit;
    const snapshot = this.headReady();
    const passed = layer.settings.adapter.passThrough?.(viewOf(visit, snapshot));
    if (passed) this.count(() => route.meter.bypass(passed));
    // The app was shown the visitor's conditions, and they held.
    if (res.statusCode === 304 && !this.holdsConditions) this.refuse({ code: 'conditional' });
    if (res.statusCode !== snapshot.status) {
      this.refuse({ code: 'status', detail: String(res.statusCode) });
    }
    const refusal = passed ? { code: passed } : judgeHead(visit, snapshot);
    if (refusal && this.isOnlyServed) noteRefusal(visit, refusal, this.dependencies);
    this.refuse(refusal);
    setCacheStatus(res, passed ? bypassStatus(passed) : MISS);
    if (this.holdsConditions) answerConditions(visit, snapshot.fields);
  }

  headSent(): void {
    const { visit, snapshot } = this;
    this.sentStatus = visit.res.statusCode;
    if (snapshot && !this.refusal) this.refuse(judgeSentHead(visit, snapshot));
    if (this.isEnded) this.conclude();
  }

  data(chunk: string | Uint8Array, encoding: BufferEncoding | undefined): void {
    this.refuse(this.dependencies.refusal);
    if (this.refusal && !this.isOnlyCompared()) return;
    if (!this.recording.add(chunk, encoding)) this.refuse({ code: 'too-large' });
  }

  trailers(): void {
    this.refuse({ code: 'trailers' });
  }

  end(): void {
    // An app that sees its client leave may end early, and what it wrote then looks whole.
    if (this.isGone() && !this.hasStatedLength()) this.refuse({ code: 'aborted' });
    this.isEnded = true;
    // The code that called `end` may yet add a tag, or skip the cache.
    if (this.sentStatus !== undefined) process.nextTick(() => this.conclude());
  }

  /** A page that sets a cookie is not stored, but the net under its key must see if it differs. */
  private isOnlyCompared(): boolean {
    return this.refusal?.code === 'set-cookie' && this.visit.address.credentials !== undefined;
  }

  private isGone(): boolean {
    const { req, res } = this.visit;
    return res.destroyed || req.socket?.destroyed;
  }

  /** A client that has every byte it was promised may leave before the app calls `end`. */
  private hasStatedLength(): boolean {
    const { size } = this.recording;
    return size > 0 && Number(this.snapshot?.fields.get('content-length')?.lines) === size;
  }

  /** A bare handler threw or rejected. Frameworks answer with a 500 of their own. */
  private recover(error: unknown): void {
    const { res, route, isRefresh } = this.visit;
    if (!this.isEnded) this.refuse({ code: 'error' });
    if (!isRefresh && (res.headersSent || !this.replaces(500))) throw error;
    route.meter.error(error, 'handler');
    if (res.headersSent) res.destroy();
    else res.writeHead(500).end();
  }

  /** Gives up on storing. Waiters need not wait for the rest of the answer. */
  private refuse(refusal: Refusal | undefined): void {
    if (!refusal || this.refusal) return;
    const { visit, stale } = this;
    this.refusal = refusal;
    if (!this.isOnlyCompared()) this.recording.discard();
    if (refusal.code === 'invalidated') return this.land('purged');
    if (MISHAPS.has(refusal.code)) return this.land('lost');

    noteRefusal(visit, refusal, this.dependencies);
    const hasAnswered = refusal.code !== 'error' && visit.res.statusCode < 500;
    const { shelf, engine } = visit.layer;
    if (hasAnswered && stale && shelf.holds(stale)) engine.drop(stale.key);
    this.land('unstorable');
  }

  private count(report: () => void): void {
    if (!this.isCounted) report();
    this.isCounted = true;
  }

  private conclude(): void {
    const { exchange, route } = this.visit;
    if (this.isConcluded) return;
    this.isConcluded = true;
    if (exchange.scope.page === this.dependencies) exchange.scope.page = undefined;
    const renderMs = performance.now() - this.startedAt;
    try {
      if (!this.refusal) this.refuse(this.store(renderMs));
      else if (this.isOnlyCompared()) this.compare();
    } catch (error) {
      route.meter.error(error, 'store');
      this.refuse({ code: 'error' });
    }
    this.count(() => route.meter.miss(renderMs, this.refusal?.code, this.refusal?.detail));
  }

  /** The whole answer, or why there is none that could be stored. */
  private takeContent(snapshot: Snapshot): Content | Refusal {
    const { visit, dependencies, recording } = this;
    if (!(this.isEnded || this.hasStatedLength())) return { code: 'aborted' };
    // An error handler that finds the headers sent can only set the status and end.
    if (visit.res.statusCode !== this.sentStatus) return { code: 'truncated' };
    if (dependencies.refusal) return dependencies.refusal;
    if (recording.size > MAX_PAGE_BYTES) return { code: 'too-large' };
    return this.confirmed ?? judgeBody(visit, snapshot, this.baseline, recording.take());
  }

  private compare(): void {
    const { visit, snapshot, dependencies } = this;
    if (!snapshot) return;
    const content = this.takeContent(snapshot);
    if ('code' in content) noteRefusal(visit, content, dependencies);
    else noteUnstored(visit, content.head, dependencies);
  }

  private store(renderMs: number): Refusal | undefined {
    const { visit, snapshot, dependencies, stale } = this;
    if (!snapshot) return { code: 'aborted' };
    const content = this.takeContent(snapshot);
    if ('code' in content) return content;
    const kept = keepPage(visit, { snapshot, content, dependencies, renderMs });
    if ('code' in kept) return kept;

    const { shelf, engine } = visit.layer;
    if (stale && stale.key !== kept.key && shelf.holds(stale)) engine.drop(stale.key);
    // A page that is confirmed on each request is never a hit, which is what compresses the others.
    const coding = this.confirmed && codingFor(visit, content.head);
    if (coding && !kept.page.encoded[coding]) void compress(shelf, kept, coding);
    this.land(kept.page.lifetime.refreshUntil > Date.now() ? 'stored' : 'unstorable');
    return undefined;
  }
}
