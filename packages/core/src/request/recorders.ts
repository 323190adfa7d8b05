import { processWide } from '../model/process-wide';

/** A recording of the component that is being called. A hit will not repeat what it does. */
export interface Recorder {
  /** The component called `addTags`. */
  addTags(tags: readonly string[]): void;
  /** The component called `skipCache`. */
  stayLive(cause: 'skip-cache'): void;
}

/** Outermost first. There are several when one recording runs inside another. */
export const recorders = processWide<Recorder[]>('recorders', () => []);
