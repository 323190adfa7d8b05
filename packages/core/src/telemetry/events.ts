export type Layer = 'page' | 'component' | 'data';

interface Subject {
  layer: Layer;
  /** A rule's path, or the name of a component or a cached function. */
  name: string;
}

export type CacheEvent =
  | ({ type: 'hit' } & Subject)
  | ({ type: 'stale' } & Subject)
  | ({
      type: 'miss';
      /** Render time. An estimate for a component, whose end React does not report. */
      durationMs?: number;
      /** Why the result was not stored, or why misses repeat although it was. */
      reason?: string;
    } & Subject)
  /** `reason` is a short code, then any detail after a colon: `unkeyable-prop: user.save …`. */
  | ({ type: 'bypass'; reason: string } & Subject)
  /** `reason` shows the place where the stored and the real result differ. */
  | ({ type: 'mismatch'; reason: string } & Subject)
  | ({ type: 'evict' } & Subject)
  /** `layer` and `name` are absent when the fault is the store's. */
  | ({ type: 'error'; error: unknown; reason: string } & Partial<Subject>);

export type EventListener = (event: CacheEvent) => void;
