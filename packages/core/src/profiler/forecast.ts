import { nameOfContext } from '../components/deep/drivers/libraries';
import { isReaderCause, type HoleCause } from '../telemetry/reasons';
import { keyOf } from '../keys/key-of';
import { HIT_COST, OPEN_COST, SITE_COST } from '../components/cost';
import type { Sample } from './sample';
import type { Span } from './span';

/** The share of React's time that a hit still takes, to copy the stored markup to the output. */
const COPY_SHARE = 0.03;

interface LivePart {
  cause: HoleCause;
  span: Span;
  context?: string;
}

/** What would become of one use of a component if it were cached, by the tracer's rules. */
export class Forecast {
  /** Its time and that of all beneath it, but for its slots and for what is cached already. */
  renderMs = 0;
  /** What a hit would save, before the cost of its key. */
  readonly savedMs: number;
  readonly holes: LivePart[] = [];
  /** The keys of the contexts that it takes from outside. */
  readonly contexts = new Set<string>();

  constructor(
    private readonly candidate: Span,
    private readonly sample: Sample,
    private readonly msPerWeight: number,
    private readonly isDeep: boolean,
  ) {
    this.savedMs = this.visit(candidate) - HIT_COST * msPerWeight;
  }

  /** Gives what a hit would save of `span` and all beneath it. */
  private visit(span: Span): number {
    const holesBefore = this.holes.length;
    const live = this.whyLive(span);
    if (live) this.holes.push(live);
    if (live && !(this.isDeep && isReaderCause(live.cause))) {
      this.renderMs += this.timeOf(span);
      return 0;
    }
    if (span.isCached) return 0;
    for (const { key, source } of span.reads) {
      if (key !== undefined && this.isOutside(source)) this.contexts.add(key);
    }

    const writingMs = span.weight * this.msPerWeight;
    this.renderMs += span.ms + writingMs;
    let savedMs = 0;
    for (const child of span.children) savedMs += this.visit(child);
    savedMs += writingMs * (1 - COPY_SHARE);
    if (this.sample.isStreamed) savedMs -= span.characterWeight * this.msPerWeight;
    if (this.holes.length === holesBefore) return savedMs + span.ms;

    if (this.isDeep) return Math.max(0, savedMs - this.openMs(span) - SITE_COST * this.msPerWeight);
    const { classes } = this.sample.contextKeys;
    if (span.provided && typeof keyOf(span.provided.value, classes) !== 'string') {
      this.holes.push({ cause: 'provider', span });
      return 0;
    }
    return savedMs - this.openMs(span);
  }

  /** Above a hole a component runs on every hit, and only the elements beside the hole are stored. */
  private openMs(span: Span): number {
    return (span.branches + 1) * OPEN_COST * this.msPerWeight;
  }

  private whyLive(span: Span): LivePart | undefined {
    const holes = span.holes.filter(({ source }) => this.isOutside(source));
    const hole = holes.find(({ cause }) => !isReaderCause(cause));
    if (hole) return { cause: hole.cause, span };
    if (span.isCached) return span.slots.length > 0 ? { cause: 'nested', span } : undefined;
    for (const { context, key, value, source } of span.reads) {
      if (!this.isOutside(source)) continue;
      const isMutated = this.sample.isMutated(context);
      if (key !== undefined && !isMutated) continue;
      if (this.isDeep && !isMutated && this.sample.hasDriver(context, value)) continue;
      const cause = isMutated ? 'mutated-context' : 'context';
      return { cause, span, context: nameOfContext(context, value) };
    }
    return holes[0] && { cause: holes[0].cause, span };
  }

  private timeOf(span: Span): number {
    const isSlot = span.holes.some(
      ({ cause, source }) => cause === 'slot' && this.isOutside(source),
    );
    if (isSlot || span.isCached) return 0;
    const ownMs = span.ms + span.weight * this.msPerWeight;
    return span.children.reduce((sum, child) => sum + this.timeOf(child), ownMs);
  }

  private isOutside(source: number): boolean {
    return source < this.candidate.depth;
  }
}
