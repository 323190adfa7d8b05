// What `deep` would make of a use. Once anything in it is live, its key vouches for nothing: each
// element is skipped only if a pattern describes it, and it has stood in that place before.
import type { ReactNode } from 'react';
import { HIT_COST, SITE_COST } from '../components/cost';
import { withoutMemo } from '../components/internals/react';
import { serialOf } from '../components/internals/serials';
import { isReaderCause, type HoleCause } from '../telemetry/reasons';
import { getOrAdd } from '../util/maps';
import { fingerprintOf } from './fingerprints';
import type { Forecast, LivePart, Outcome } from './forecast';
import { OUTSIDE, type Span } from './span';
import type { Variants } from './variants';

/** An element that would not match is named if it takes this share of the use's time. */
const WORTH_NAMING = 0.1;

/** A span with all beneath it, as a hit would skip it. */
interface Subtree {
  savedMs: number;
  contexts: Set<string>;
  /** The serials of the components in it. */
  types: Set<number>;
}

class DeepForecast {
  readonly live: LivePart[] = [];
  private readonly sources = new Map<Span, number>();
  private readonly useMs: number;

  constructor(
    private readonly forecast: Forecast,
    private readonly variants: Variants,
  ) {
    this.useMs = forecast.timeOf(forecast.use);
  }

  isSkippable(span: Span): boolean {
    return this.outermostSourceIn(span) >= span.depth;
  }

  subtreeOf(top: Span): Subtree {
    const { forecast } = this;
    const subtree: Subtree = { savedMs: 0, contexts: new Set(), types: new Set() };
    function add(span: Span): void {
      if (span.isCached) return;
      subtree.savedMs += span.ms + forecast.writingMs(span);
      for (const key of forecast.contextsOf(span, top)) subtree.contexts.add(key);
      if (span.element) subtree.types.add(serialOf(withoutMemo(span.element).type as object));
      span.children.forEach(add);
    }
    add(top);
    return subtree;
  }

  /** What a hit saves beneath a span that runs. `isInMatched` is about the output that holds it. */
  run(span: Span, place: string, isInMatched = false): number {
    const { forecast } = this;
    const part = forecast.whyLive(span, span);
    if (part) this.live.push(part);
    if (span.isCached || (part && !isReaderCause(part.cause))) return 0;

    const isMatched = span.element ? this.outputMatches(span, place) : isInMatched;
    let savedMs = isMatched ? forecast.writingMs(span) : 0;
    for (const [index, child] of span.children.entries()) {
      const inside = `${place}.${index}`;
      const maySkip = child.element && this.isSkippable(child);
      savedMs += maySkip ? this.skip(child, inside) : this.run(child, inside, isMatched);
    }
    return Math.max(0, savedMs - forecast.openMs(span) - forecast.msOf(SITE_COST));
  }

  private skip(span: Span, place: string): number {
    const { forecast } = this;
    const pattern = forecast.findings.patterns.of(span.element as ReactNode);
    if (typeof pattern === 'string') return this.runFor(pattern, span, place);
    const { savedMs, contexts, types } = this.subtreeOf(span);
    if (!pattern.functions.every((serial) => types.has(serial))) {
      return this.runFor('props', span, place);
    }
    const sighting = this.variants.note(place, [pattern.fingerprint, ...contexts].join());
    if (sighting === 'varying') return this.runFor('varies', span, place);
    return sighting === 'known' ? Math.max(0, savedMs - pattern.matchMs) : 0;
  }

  private runFor(cause: HoleCause, span: Span, place: string): number {
    if (this.forecast.timeOf(span) > WORTH_NAMING * this.useMs) {
      this.live.push({ cause, source: OUTSIDE, span });
    }
    // A list whose items differ mostly differs in length too, and is then left to React as a whole.
    if (cause === 'varies' && span.element?.key !== null) return 0;
    return this.run(span, place);
  }

  private outputMatches(span: Span, place: string): boolean {
    // There is too little to store.
    if (span.weight <= SITE_COST) return false;
    if (this.followsFromKey(span)) return true;
    const pattern = this.forecast.findings.patterns.of(span.output);
    if (typeof pattern === 'string') return false;
    return this.variants.note(`${place}>`, String(pattern.fingerprint)) === 'known';
  }

  /** Nothing from the use down to here has read anything but its props. */
  private followsFromKey(span: Span): boolean {
    if (span.reads.length > 0 || span.holes.length > 0) return false;
    return span === this.forecast.use || this.followsFromKey(span.parent as Span);
  }

  /** Anything that is skipped around this span must reach up to here. */
  private outermostSourceIn(span: Span): number {
    return getOrAdd(this.sources, span, () => {
      let outermost = Math.min(...this.forecast.causesOf(span).map(({ source }) => source));
      for (const child of span.isCached ? [] : span.children) {
        outermost = Math.min(outermost, this.outermostSourceIn(child));
      }
      return outermost;
    });
  }
}

/** `key` stands for the use's props. */
export function deepOutcome(forecast: Forecast, variants: Variants, key: string): Outcome {
  const { use } = forecast;
  const deep = new DeepForecast(forecast, variants);
  const hitMs = forecast.msOf(HIT_COST);
  if (deep.isSkippable(use)) {
    const { savedMs, contexts } = deep.subtreeOf(use);
    return { savedMs: savedMs - hitMs, live: [], contexts };
  }
  const entry = `${serialOf(use.type as object)} ${fingerprintOf(key)}`;
  const isFirstUse = variants.note(entry, '') === 'new-place';
  const savedMs = deep.run(use, entry) - hitMs;
  return { savedMs: isFirstUse ? undefined : savedMs, live: deep.live, contexts: [] };
}
