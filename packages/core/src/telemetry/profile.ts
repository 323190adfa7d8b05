import type { HoleNote } from './meter';

/** What caching one component would give. Times are means for one sampled render of a page. */
export interface ProfiledComponent {
  /** Its `displayName` or function name, which a bundler may have minified. */
  name: string;
  /** How many of it a page holds. */
  instances: number;
  /** Time spent in it and in all that is beneath it. */
  renderMs: number;
  /** `renderMs` as a share of the page's render time, from 0 to 1. */
  share: number;
  /** The share of its renders whose props and contexts had been seen before. */
  repeatRate: number;
  /** What would still be rendered on every request, and why. */
  live: HoleNote[];
  /** Why its props cannot make a key, if they cannot. It then needs a `key` function. */
  unkeyable?: string;
  /** Set if it is advised with `deep: true`. `live` and the saving are then those under `deep`. */
  deep?: boolean;
  /** The expected saving, less the cost of keys, hits and misses. Zero if it would not pay. */
  savingMs: number;
  /** `savingMs` as a share of the page's render time. */
  savingShare: number;
  /** The `cached()` call to paste. */
  code: string;
}

export interface Profile {
  /** How many renders were sampled. */
  renders: number;
  /** Their mean render time, without the profiler's own work. */
  renderMs: number;
  /** Set while there are too few samples to go by. Its wording may change. */
  warning?: string;
  /** The share of the main thread's CPU time that rendering takes, from 0 to 1. Only behind the middleware. */
  renderShare?: number;
  /** Set if `cachedData` or a page rule may save more than any component. Its wording may change. */
  advice?: string;
  /** The app's own components that are not cached yet, largest saving first. Nested ones overlap. */
  components: ProfiledComponent[];
}
