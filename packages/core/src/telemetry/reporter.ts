import type { EventListener, Layer } from './events';
import { Histogram } from './histogram';
import { Meter } from './meter';
import { warnOnce } from '../util/warn';
import { getOrAdd } from '../util/maps';
import { processWide } from '../util/process-wide';

export type StoreOperation = 'read' | 'write' | 'invalidate' | 'sync';

/** Upper bounds, in milliseconds, of the buckets that store calls are counted in. */
const LATENCY_BOUNDS_MS: readonly number[] = [1, 2.5, 5, 10, 25, 50, 100, 250, 1000];

/** Names come from the app's code, but an app could make them from its data. */
const MAX_NAMES_PER_LAYER = 500;
/** The meter that all further names share. */
export const OTHER_NAMES = '(other)';

export class StoreCalls extends Histogram {
  errors = 0;
}

const listeners = processWide('listeners', () => ({ running: 0 }));

/** A logger that `onEvent` calls in the middle of a render is no part of that render. */
export function isNotifying(): boolean {
  return listeners.running > 0;
}

/** A listener is the app's code: its faults must not reach a request. */
function guarded(listener: EventListener): EventListener {
  const warn = (error: unknown): void => warnOnce('onEvent', `onEvent threw: ${String(error)}`);
  return (event) => {
    listeners.running += 1;
    try {
      const result: unknown = listener(event);
      if (result instanceof Promise) result.catch(warn);
    } catch (error) {
      warn(error);
    } finally {
      listeners.running -= 1;
    }
  };
}

/** All that one cache reports. It feeds `onEvent`, the metrics and the inspector. */
export class Reporter {
  readonly invalidations = { tag: 0, path: 0, component: 0, clear: 0 };
  readonly storeCalls = new Map<StoreOperation, StoreCalls>();
  /** Faults that belong to no rule, component or store call. */
  errors = 0;
  private readonly byName = {
    page: new Map<string, Meter>(),
    component: new Map<string, Meter>(),
    data: new Map<string, Meter>(),
  };
  private readonly emit: EventListener | undefined;

  constructor(
    listener: EventListener | undefined,
    private readonly isDryRun = false,
  ) {
    this.emit = listener && guarded(listener);
  }

  meter(layer: Layer, name: string): Meter {
    const meters = this.byName[layer];
    const known = meters.get(name);
    if (known) return known;
    const label = meters.size < MAX_NAMES_PER_LAYER ? name : OTHER_NAMES;
    return getOrAdd(meters, label, () => new Meter(layer, label, this.emit, this.isDryRun));
  }

  hasMeter(layer: Layer, name: string): boolean {
    return this.byName[layer].has(name);
  }

  meters(): Meter[] {
    return Object.values(this.byName).flatMap((meters) => [...meters.values()]);
  }

  /** A fault that belongs to no rule or component. */
  error(error: unknown, reason: string): void {
    this.errors += 1;
    this.emit?.({ type: 'error', error, reason });
  }

  storeCall(operation: StoreOperation, durationMs: number, failure?: { error: unknown }): void {
    const calls = getOrAdd(this.storeCalls, operation, () => new StoreCalls(LATENCY_BOUNDS_MS));
    calls.observe(durationMs);
    if (failure) {
      calls.errors += 1;
      this.emit?.({ type: 'error', error: failure.error, reason: `store-${operation}` });
    }
  }
}
