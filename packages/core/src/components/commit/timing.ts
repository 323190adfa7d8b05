// What it takes to render the frames of a recording, had they not been traced. React does not say
// when it has written an element, and its code is not yet optimised when most recordings are made.
// So its share is worked out from the markup, and only the components' own code is timed.
import type { Frame } from '../record/frame';

// In units of the machine's speed. bench/components compares the outcome with measured savings.
const PER_ELEMENT = 0.06;
const PER_CHARACTER = 0.0008;
/** A hit's wrapper, lookup and marker. */
const PER_HIT = 0.2;
/** Checking a `deep` entry's reads and pattern. */
const PER_DEEP_HIT = 0.6;
const PER_KEY_CHARACTER = 0.001;
/** Each node that a hit has to walk through or match, above or beside a live part. */
const PER_WALKED_NODE = 0.04;
/** What a call costs under the tracer that it does not cost otherwise. */
const PER_TRACED_CALL = 0.15;
/** The same for each use of a driver's stand-in, which may also compile CSS that a sheet has. */
const PER_LOGGED_ACCESS = 0.15;
/** Recordings are rare, so the CPU's caches are cold: this much of a call runs at half speed. */
const SLOW_START = 2;

const SAMPLE = JSON.stringify(Array.from({ length: 50 }, (_, id) => ({ id, name: `Item ${id}` })));
const SAMPLE_RUNS = 30;
/** A busy machine can be slow for all of one measurement. */
const MEASURE_AGAIN_AFTER_MS = 1000;

let leastUnitMs = Infinity;
let measuredAt = -Infinity;

/** `JSON.parse` is native code, as quick on its first run as on any. */
function measureUnit(): number {
  if (performance.now() - measuredAt < MEASURE_AGAIN_AFTER_MS) return leastUnitMs;
  for (let run = 0; run < SAMPLE_RUNS; run++) {
    const start = performance.now();
    JSON.parse(SAMPLE);
    measuredAt = performance.now();
    leastUnitMs = Math.min(leastUnitMs, measuredAt - start);
  }
  return leastUnitMs;
}

/** What a component's own code takes when it is not traced. */
function ownMsOf({ ms, accesses = [] }: Frame, unitMs: number): number {
  const tracingMs = (PER_TRACED_CALL + PER_LOGGED_ACCESS * accesses.length) * unitMs;
  const ownMs = Math.max(0, ms - tracingMs);
  return ownMs - Math.min(ownMs, SLOW_START * unitMs) / 2;
}

/** `frames` are in the order of the document. */
function charactersOf(frames: readonly Frame[]): number {
  let characters = 0;
  let insideOf = Infinity;
  for (const { kind, depth, markup } of frames) {
    if (depth <= insideOf) insideOf = Infinity;
    if (kind !== 'host' || depth > insideOf || markup === undefined) continue;
    characters += markup.length;
    insideOf = depth;
  }
  return characters;
}

/** The work that a hit still does. */
interface HitWork {
  walked: number;
  keyCost: number;
  isDeep: boolean;
}

/** What a hit saves that skips these frames. */
export function savingMsOf(
  skipped: readonly Frame[],
  { walked, keyCost, isDeep }: HitWork,
): number {
  const unitMs = measureUnit();
  let units = PER_CHARACTER * charactersOf(skipped) - PER_HIT;
  units -= PER_WALKED_NODE * walked + PER_KEY_CHARACTER * keyCost;
  if (isDeep) units -= PER_DEEP_HIT;
  let ownMs = 0;
  for (const frame of skipped) {
    units += PER_ELEMENT * frame.weight;
    if (frame.kind === 'component') ownMs += ownMsOf(frame, unitMs);
  }
  return Math.max(0, units * unitMs + ownMs);
}
