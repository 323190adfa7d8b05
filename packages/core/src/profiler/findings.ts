import { isStyleSheet } from '../components/internals/style-sheets';
import { getOrAdd } from '../util/maps';
import { Ownership } from './ownership/ownership';
import { Patterns } from './patterns';
import type { Sample } from './sample';
import type { Span, Use } from './span';

/** What one render has shown. It holds props, so nothing keeps it. */
export interface Findings {
  sample: Sample;
  renderMs: number;
  /** React does not report when it has written an element, so its time is shared out by weight. */
  msPerWeight: number;
  byType: Map<object, Use[]>;
  patterns: Patterns;
}

/** The author has said of what it wraps that it must not be cached. */
function isLiveWrapper(span: Span | undefined): boolean {
  return span?.holes.some(({ cause }) => cause === 'live') ?? false;
}

function someIn(span: Span, test: (each: Span) => boolean): boolean {
  return test(span) || span.children.some((child) => someIn(child, test));
}

/** Such as a CSS reset, which has no markup to store. */
function addsOnlyStyles(span: Span): boolean {
  if (someIn(span, ({ hasMarkup }) => hasMarkup)) return false;
  return someIn(span, ({ reads }) => reads.some(({ value }) => isStyleSheet(value)));
}

function mayBeCached(span: Span): span is Use {
  return span.element !== undefined && !isLiveWrapper(span) && !isLiveWrapper(span.parent);
}

/**
 * Call it when the render has ended, so that reading its props cannot disturb it. All the sample's
 * times are multiplied by `correction`.
 */
export function findingsOf(sample: Sample, correction: number): Findings {
  sample.settle();
  const byType = new Map<object, Use[]>();
  const above = new Set<object>();
  const ownership = new Ownership();
  let weight = 0;
  sample.react.ms *= correction;
  let renderMs = sample.react.ms;

  function visit(span: Span): void {
    weight += span.weight;
    span.ms *= correction;
    renderMs += span.ms;
    const type = span.type as object;
    // A hit of a recursive component covers the uses inside it.
    const isOutermost = mayBeCached(span) && !above.has(type) && ownership.isApps(span);
    if (isOutermost) above.add(type);
    if (isOutermost && !addsOnlyStyles(span)) getOrAdd(byType, type, () => []).push(span);
    span.children.forEach(visit);
    if (isOutermost) above.delete(type);
  }

  visit(sample.root);
  const msPerWeight = sample.react.ms / Math.max(weight, 1);
  const patterns = new Patterns(sample.contextKeys.classes);
  return { sample, renderMs, msPerWeight, byType, patterns };
}
