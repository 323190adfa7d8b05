import { createHash, randomBytes } from 'node:crypto';
import { keyOfAllProps, keyOfSlots } from '../components/key/props-key';
import { nameOf, type Element } from '../components/internals/react';
import type { Unkeyable } from '../keys/key-of';
import type { HoleNote } from '../telemetry/meter';
import { isReaderCause } from '../telemetry/reasons';
import { detach } from '../util/strings';
import { Forecast } from './forecast';
import { Ownership } from './ownership/ownership';
import { loadedTypeOf } from './ownership/code';
import type { Sample } from './sample';
import type { Span } from './span';

/** Once a component's keys have taken this long in one render, the rest are taken to be alike. */
const MAX_KEYING_MS = 5;
const MAX_NAME_LENGTH = 100;
export const MAX_NOTES = 10;

/** Keeps a fingerprint from being matched against guessed props. */
const SALT = randomBytes(16);

/** What a hit would save, and what would stay live. */
export class Prospect {
  savedMs = 0;
  readonly live = new Map<string, HoleNote>();

  add(forecast: Forecast): void {
    this.savedMs += forecast.savedMs;
    for (const { cause, span, context } of forecast.holes) {
      if (this.live.size >= MAX_NOTES) break;
      const where = shorten(`<${nameOf(span.type)}>`);
      this.live.set(`${cause} ${where}`, {
        cause,
        where,
        ...(context && { context: shorten(context) }),
      });
    }
  }

  addWeighted({ savedMs, live }: Prospect, weight: number): void {
    this.savedMs += weight * savedMs;
    for (const [id, note] of live) if (this.live.size < MAX_NOTES) this.live.set(id, note);
  }
}

/** What one render showed of one component. It holds no prop. */
export class Finding {
  instances = 0;
  renderMs = 0;
  readonly shallow = new Prospect();
  readonly deep = new Prospect();
  /** How many instances were keyed, the length of their keys, and how long that took. */
  keyed = 0;
  keyLength = 0;
  keyMs = 0;
  /** How often each fingerprint was used. */
  readonly uses = new Map<number, number>();
  readonly slots = new Set<string>();
  unkeyable: string | undefined;

  constructor(readonly name: string) {}
}

export interface Findings {
  renderMs: number;
  byType: Map<object, Finding>;
}

function shorten(name: string): string {
  return detach(name.slice(0, MAX_NAME_LENGTH));
}

/** A number from 0 to 1 that stands for a key, and says nothing of it. */
function fingerprintOf(key: string): number {
  return createHash('sha256').update(SALT).update(key).digest().readUIntBE(0, 6) / 2 ** 48;
}

function keyOfProps({ props }: Element, slots: readonly string[]): string | Unkeyable {
  const shapes = keyOfSlots(props, slots);
  if (typeof shapes !== 'string') return shapes;
  const rest = keyOfAllProps(props, slots);
  return typeof rest === 'string' ? shapes + rest : rest;
}

function addKey(finding: Finding, element: Element, span: Span, forecast: Forecast): void {
  const start = performance.now();
  const key = keyOfProps(element, span.slots);
  finding.keyMs += performance.now() - start;
  finding.keyed += 1;
  if (typeof key === 'string') finding.keyLength += key.length;

  // Deeper steps of the path may be the app's data, such as the keys of a map of users.
  if (typeof key !== 'string') {
    const subject = key.path.length > 1 ? `something in ${key.path[0]}` : key.path[0];
    finding.unkeyable = shorten(`${subject} ${key.problem}`);
  }
  const fingerprint =
    typeof key === 'string' ? fingerprintOf([key, ...forecast.contexts].join()) : Math.random();
  finding.uses.set(fingerprint, (finding.uses.get(fingerprint) ?? 0) + 1);
}

function addUse(finding: Finding, element: Element, span: Span, forecast: Forecast): void {
  finding.instances += 1;
  finding.renderMs += forecast.renderMs;
  finding.shallow.add(forecast);
  for (const slot of span.slots) if (finding.slots.size < MAX_NOTES) finding.slots.add(slot);
  if (finding.keyMs < MAX_KEYING_MS) addKey(finding, element, span, forecast);
}

/** The author has said of what it wraps that it must not be cached. */
function isLiveWrapper(span: Span | undefined): boolean {
  return span?.holes.some(({ cause }) => cause === 'live') ?? false;
}

function sum(span: Span, value: (span: Span) => number): number {
  return span.children.reduce((total, child) => total + sum(child, value), value(span));
}

/** Call it when the render has ended, so that reading its props cannot disturb it. */
export function findingsOf(sample: Sample): Findings {
  sample.settle();
  const weight = sum(sample.root, (span) => span.weight);
  // React does not report when it has written an element, so its time is shared out by weight.
  const msPerWeight = sample.react.ms / Math.max(weight, 1);
  const byType = new Map<object, Finding>();
  const above = new Set<object>();
  const ownership = new Ownership();

  function visit(span: Span, parent?: Span): void {
    const element = isLiveWrapper(span) || isLiveWrapper(parent) ? undefined : span.element;
    const type = span.type as object;
    // A hit of a recursive component covers the uses inside it.
    const isOutermost = element !== undefined && !above.has(type) && ownership.isApps(span);
    if (isOutermost) {
      const finding = byType.get(type) ?? new Finding(shorten(nameOf(loadedTypeOf(element))));
      const forecast = new Forecast(span, sample, msPerWeight, false);
      addUse(finding, element, span, forecast);
      const hasReader = forecast.holes.some(({ cause }) => isReaderCause(cause));
      finding.deep.add(hasReader ? new Forecast(span, sample, msPerWeight, true) : forecast);
      byType.set(type, finding);
      above.add(type);
    }
    for (const child of span.children) visit(child, span);
    if (isOutermost) above.delete(type);
  }

  visit(sample.root);
  return { renderMs: sample.react.ms + sum(sample.root, (span) => span.ms), byType };
}
