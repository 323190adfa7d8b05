// React does not report when it has written an element, so its time is shared out by weight. All
// costs here are in such weights, a bare element being 1, and so hold on a machine of any speed.
// bench/profiler compares the savings that they predict with measured ones.
import type { Props } from '../cache/component-options';

const ATTRIBUTE_WEIGHT = 0.7;
const TEXT_WEIGHT = 0.4;
const CHARACTERS_PER_WEIGHT = 150;

/** What React does for a component, besides running its code. */
export const COMPONENT_WEIGHT = 1;
/** The wrapper, lookup and marker of a hit, besides making its key. */
export const HIT_WEIGHT = 8;
/** Each node above or beside a hole, which a hit has to walk through or put a marker for. */
export const OPEN_WEIGHT = 3;
/** Under `deep`, matching what a component that must run has returned. */
export const SITE_WEIGHT = 6;
/** The share of React's time that a hit still takes, to copy the stored markup to the output. */
export const COPY_SHARE = 0.03;
/** Looking a key up takes about as long as making it. */
export const KEY_COST_FACTOR = 2;
/** What recording adds to a miss, in renders of the component. */
export const MISS_PENALTY = 1.5;

/** How much React has to write. */
export interface Output {
  weight: number;
  /** The part of `weight` that is characters. In a stream, a hit has to encode them all again. */
  characterWeight: number;
}

function addCharacters(output: Output, text: unknown): void {
  const weight = typeof text === 'string' ? text.length / CHARACTERS_PER_WEIGHT : 0;
  output.weight += weight;
  output.characterWeight += weight;
}

export function addText(output: Output, text: string | number): void {
  output.weight += TEXT_WEIGHT;
  addCharacters(output, text);
}

/** Adds a host element without its children. */
export function addHost(output: Output, props: Props): void {
  output.weight += 1;
  for (const name in props) {
    const value = props[name];
    if (name === 'children' || value == null) continue;
    output.weight += ATTRIBUTE_WEIGHT * (name === 'style' ? 1 + Object.keys(value).length : 1);
    addCharacters(output, value);
  }
}
