import type { EventListener, Layer } from './events';
import { Forecast, type Trial } from './forecast';
import { Histogram } from './histogram';
import { MISS_CODES, type ReasonCode } from './reasons';
import { detach } from '../util/strings';
import { getOrAdd } from '../util/maps';
import { InputTally } from './inputs';
import { MissCost, type Timing } from './miss-cost';
import { Overhead } from './overhead';

/** The most notes of one kind that a meter keeps. */
const MAX_NOTES = 20;

const RENDER_BOUNDS_MS: Record<Layer, readonly number[]> = {
  page: [1, 2.5, 5, 10, 25, 50, 100, 250, 500, 1000, 2500, 10_000],
  data: [0.25, 1, 2.5, 5, 10, 25, 50, 100, 250, 1000, 10_000],
  component: [0.05, 0.25, 1, 2.5, 5, 10, 25, 100],
};

/** How often one cause came up, and its latest detail. */
export interface Tally {
  count: number;
  detail: string | undefined;
}

/** A part of a cached component that is rendered on every request. */
export interface HoleNote {
  /** A code from a fixed set, such as `'context'`. */
  cause: string;
  /** The component or tag that stays live. */
  where: string;
  /** The React context that it reads, if that is the cause. */
  context?: string;
}

/** How a stored result differs from the real one. */
export interface Difference {
  /** It quotes both, and is for `onEvent` alone. */
  excerpts: string;
  /** Each of its two quotes, if it has any. */
  versions?: readonly [stored: string, real: string];
  /** It quotes neither. */
  place: string;
}

const WHY_MISSES_REPEAT: ReadonlySet<ReasonCode> = new Set<ReasonCode>([
  ...MISS_CODES,
  ...(['unverified', 'new-variant', 'reload'] as const),
]);

function describe(code: string, detail: string | undefined): string {
  return detail === undefined ? code : `${code}: ${detail}`;
}

function tally(tallies: Map<string, Tally>, code: string, detail: string | undefined): void {
  const known = tallies.get(code) ?? getOrAdd(tallies, code, () => ({ count: 0, detail }));
  known.count += 1;
  known.detail = detail;
}

/**
 * Reports what happens to one rule, component or cached function. Counts are plain numbers that are
 * read at scrape time, so a hit costs an addition.
 */
export class Meter {
  hits = 0;
  stales = 0;
  misses = 0;
  evictions = 0;
  mismatches = 0;
  errors = 0;
  entries = 0;
  bytes = 0;
  /** In a dry run, what hits would have saved. */
  savedMs = 0;
  /** Render time of the misses that were timed. */
  readonly renders: Histogram;
  readonly bypasses = new Map<string, Tally>();
  /** Why misses were not stored. */
  readonly unstored = new Map<string, Tally>();
  /** Why misses repeated that were stored. */
  readonly repeats = new Map<string, Tally>();
  /** What failed. The errors themselves go only to `onEvent`: a message can hold anything. */
  readonly faults = new Map<string, Tally>();
  readonly holes = new Map<string, HoleNote>();
  /** Whether it is a component with `deep`. */
  isDeep = false;
  readonly inputs = new InputTally();
  readonly mismatchPlaces: string[] = [];
  readonly missCost = new MissCost();
  readonly overhead = new Overhead();
  /** For a component: what hits have saved less what keys and recordings have cost, in elements. */
  balance = 0;
  /** Present in a dry run. */
  readonly forecast: Forecast | undefined;

  constructor(
    readonly layer: Layer,
    readonly name: string,
    private readonly emit?: EventListener,
    isDryRun = false,
  ) {
    this.forecast = isDryRun ? new Forecast() : undefined;
    this.renders = new Histogram(RENDER_BOUNDS_MS[layer]);
  }

  get bypassCount(): number {
    return [...this.bypasses.values()].reduce((sum, { count }) => sum + count, 0);
  }

  /** The bypasses of a dry run that would have been hits. */
  get wouldHitCount(): number {
    return this.bypasses.get('dry-run')?.count ?? 0;
  }

  /** The hits that were served, fresh or stale, or in a dry run those that would have been. */
  get hitCount(): number {
    return this.hits + this.stales + this.wouldHitCount;
  }

  hit(savedMs: number, type: 'hit' | 'stale' = 'hit'): void {
    this.savedMs += savedMs;
    if (this.forecast) return this.bypass('dry-run');
    if (type === 'hit') this.hits += 1;
    else this.stales += 1;
    this.emit?.({ type, layer: this.layer, name: this.name });
  }

  /** `code` and `detail` say why the result was not stored, or why misses repeat. */
  miss(durationMs?: number, code?: ReasonCode, detail?: string): void {
    this.misses += 1;
    if (durationMs !== undefined) this.renders.observe(durationMs);
    if (code) tally(WHY_MISSES_REPEAT.has(code) ? this.repeats : this.unstored, code, detail);
    this.emit?.({
      type: 'miss',
      layer: this.layer,
      name: this.name,
      ...(durationMs !== undefined && { durationMs }),
      ...(code !== undefined && { reason: describe(code, detail) }),
    });
  }

  /** For each page or value that was made and stored, also in the background, and each recording. */
  noteTiming(timing: Timing, savedInsideMs: number): void {
    this.savedMs += this.missCost.noteMiss(timing, savedInsideMs);
  }

  bypass(code: ReasonCode, detail?: string): void {
    tally(this.bypasses, code, detail);
    const { layer, name } = this;
    this.emit?.({ type: 'bypass', layer, name, reason: describe(code, detail) });
  }

  /** In a dry run, for each would-be hit that could be compared. */
  compared(trial: Trial, difference: Difference | undefined): void {
    this.forecast?.note(trial, difference === undefined);
    if (difference) this.mismatch(difference);
  }

  mismatch({ excerpts: reason, place }: Difference): void {
    this.mismatches += 1;
    if (this.mismatchPlaces.push(detach(place)) > MAX_NOTES) this.mismatchPlaces.shift();
    this.emit?.({ type: 'mismatch', layer: this.layer, name: this.name, reason });
  }

  evict(): void {
    this.evictions += 1;
    this.emit?.({ type: 'evict', layer: this.layer, name: this.name });
  }

  /** `reason` says what failed, such as `'key'` for the app's key function. */
  error(error: unknown, reason: string): void {
    this.errors += 1;
    tally(this.faults, reason, undefined);
    this.emit?.({ type: 'error', layer: this.layer, name: this.name, error, reason });
  }

  noteHole(note: HoleNote): void {
    if (this.holes.size < MAX_NOTES) this.holes.set(`${note.cause} ${note.where}`, note);
  }
}
