import type { HoleCause } from '../telemetry/reasons';
import { keyOf } from '../keys/key-of';
import { COPY_SHARE, HIT_WEIGHT, OPEN_WEIGHT } from './costs';
import type { Sample } from './sample';
import type { Span } from './span';

/** What would become of one use of a component if it were cached, by the tracer's rules. */
export class Forecast {
  /** Its time and that of all beneath it, but for its slots and for what is cached already. */
  renderMs = 0;
  /** What a hit would save, before the cost of its key. */
  readonly savedMs: number;
  readonly holes: { cause: HoleCause; span: Span }[] = [];
  /** The keys of the contexts that it takes from outside. */
  readonly contexts = new Set<string>();

  constructor(
    private readonly candidate: Span,
    private readonly sample: Sample,
    private readonly msPerWeight: number,
  ) {
    this.savedMs = this.visit(candidate) - HIT_WEIGHT * msPerWeight;
  }

  /** Gives what a hit would save of `span` and all beneath it. */
  private visit(span: Span): number {
    const cause = this.holeCauseOf(span);
    if (cause) {
      this.holes.push({ cause, span });
      this.renderMs += this.timeOf(span);
      return 0;
    }
    if (span.isCached) return 0;
    for (const { key, source } of span.reads) {
      if (key !== undefined && this.isOutside(source)) this.contexts.add(key);
    }

    const holesBefore = this.holes.length;
    const writingMs = span.weight * this.msPerWeight;
    this.renderMs += span.ms + writingMs;
    let savedMs = 0;
    for (const child of span.children) savedMs += this.visit(child);
    savedMs += writingMs * (1 - COPY_SHARE);
    if (this.sample.isStreamed) savedMs -= span.characterWeight * this.msPerWeight;
    if (this.holes.length === holesBefore) return savedMs + span.ms;

    if (span.provided && typeof keyOf(span.provided.value) !== 'string') {
      this.holes.push({ cause: 'provider', span });
      return 0;
    }
    // Above a hole a component runs on every hit, and only the elements beside the hole are stored.
    return savedMs - (span.branches + 1) * OPEN_WEIGHT * this.msPerWeight;
  }

  private holeCauseOf(span: Span): HoleCause | undefined {
    const hole = span.holes.find(({ source }) => this.isOutside(source));
    if (hole) return hole.cause;
    if (span.isCached) return span.slots.length > 0 ? 'nested' : undefined;
    for (const { context, key, source } of span.reads) {
      if (!this.isOutside(source)) continue;
      if (this.sample.isMutated(context)) return 'mutated-context';
      if (key === undefined) return 'context';
    }
    return undefined;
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
