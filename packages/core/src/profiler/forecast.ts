import { HIT_COST, OPEN_COST } from '../components/cost';
import { MAX_TRACED_DEPTH } from '../components/record/tracer';
import { keyOf } from '../keys/key-of';
import { isReaderCause } from '../telemetry/reasons';
import type { Findings } from './findings';
import { OUTSIDE, type Hole, type Span, type SpanRead, type Use } from './span';

/** The share of React's time that a hit still takes, to copy the stored markup to the output. */
const COPY_SHARE = 0.03;

export interface LivePart extends Hole {
  span: Span;
  /** The read that is the cause, if one is. */
  read?: SpanRead;
}

/** What would become of one use of a component if it were cached. */
export interface Outcome {
  /** What a hit would save, before the cost of its key. `undefined` if it is too early to say. */
  savedMs: number | undefined;
  live: LivePart[];
  /** The keys of the contexts that would join its own. */
  contexts: Iterable<string>;
}

/** The tracer's rules and a hit's prices, for the spans beneath one use. */
export class Forecast {
  constructor(
    readonly use: Use,
    readonly findings: Findings,
    private readonly isDeep = false,
  ) {}

  /** The time of `span` and of all beneath it, but for the use's slots and what is cached already. */
  timeOf(span: Span): number {
    const isSlot = span.holes.some(
      ({ cause, source }) => cause === 'slot' && source < this.use.depth,
    );
    if (isSlot || span.isCached) return 0;
    const ownMs = span.ms + this.msOf(span.weight);
    return span.children.reduce((sum, child) => sum + this.timeOf(child), ownMs);
  }

  msOf(cost: number): number {
    return cost * this.findings.msPerWeight;
  }

  /** What a hit saves by not having React write the span's own elements. */
  writingMs(span: Span): number {
    const encoding = this.findings.sample.isStreamed ? span.characterWeight : 0;
    return this.msOf(span.weight * (1 - COPY_SHARE) - encoding);
  }

  /** Above a hole a component runs on every hit, and only the elements beside the hole are stored. */
  openMs(span: Span): number {
    return this.msOf((span.branches + 1) * OPEN_COST);
  }

  /** Why `span` must run if all from `top` down is to be skipped. A hole comes before a reader. */
  whyLive(span: Span, top: Span): LivePart | undefined {
    const causes = this.causesOf(span).filter(({ source }) => source < top.depth);
    return causes.find(({ cause }) => !isReaderCause(cause)) ?? causes[0];
  }

  /** All that could keep `span` live, depending on how much is skipped around it. */
  causesOf(span: Span): LivePart[] {
    const { contexts } = this.findings.sample;
    const causes: LivePart[] = [];
    if (span.level - this.use.level > MAX_TRACED_DEPTH) {
      causes.push({ cause: 'too-deep', source: OUTSIDE, span });
    }
    for (const read of span.isCached ? [] : span.reads) {
      if (contexts.keyOf(read, this.isDeep) !== undefined) continue;
      const cause = contexts.isMutated(read.context) ? 'mutated-context' : 'context';
      const source = this.isDeep && read.isRefused ? OUTSIDE : read.source;
      causes.push({ cause, source, span, read });
    }
    for (const { cause, source } of span.holes) {
      // What one component inside the use passes to another is no slot.
      const isOfSlot = cause === 'slot' || cause === 'reads-slot';
      if (!isOfSlot || source < this.use.depth) causes.push({ cause, source, span });
    }
    if (span.hasUnusedId && !this.isDeep) causes.push({ cause: 'id', source: OUTSIDE, span });
    if (span.isCached && span.slots.length > 0) {
      causes.push({ cause: 'nested', source: OUTSIDE, span });
    }
    return causes;
  }

  /** The keys of the contexts that `span` takes from above `top`. */
  contextsOf(span: Span, top: Span): string[] {
    const { contexts } = this.findings.sample;
    const reads = span.reads.filter(({ source }) => source < top.depth);
    return reads.map((read) => contexts.keyOf(read, this.isDeep) ?? '');
  }
}

/** What `cached()` would make of a use without `deep`: all beneath a live part is live. */
export function plainOutcome(forecast: Forecast): Outcome {
  const { use } = forecast;
  const { classes } = forecast.findings.sample.contextKeys;
  const live: LivePart[] = [];
  const contexts = new Set<string>();

  function savedOf(span: Span): number {
    const liveBefore = live.length;
    const part = forecast.whyLive(span, use);
    if (part) live.push(part);
    if (part || span.isCached) return 0;
    for (const key of forecast.contextsOf(span, use)) contexts.add(key);

    let savedMs = forecast.writingMs(span);
    for (const child of span.children) savedMs += savedOf(child);
    if (live.length === liveBefore) return savedMs + span.ms;
    if (span.provided && typeof keyOf(span.provided.value, classes) !== 'string') {
      live.push({ cause: 'provider', source: OUTSIDE, span });
      return 0;
    }
    return savedMs - forecast.openMs(span);
  }

  return { savedMs: savedOf(use) - forecast.msOf(HIT_COST), live, contexts };
}
