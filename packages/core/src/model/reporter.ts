import type { EventListener, Layer } from './events';
import { Meter } from './meter';
import { warnOnce } from './warn';

export type StoreOperation = 'read' | 'write' | 'invalidate' | 'sync';

/** Upper bounds, in milliseconds, of the buckets that store calls are counted in. */
export const STORE_LATENCY_BOUNDS_MS: readonly number[] = [1, 2.5, 5, 10, 25, 50, 100, 250, 1000];

export interface StoreCalls {
  count: number;
  errors: number;
  totalMs: number;
  /** Calls for each bound, not cumulative. Slower ones are only in `count`. */
  buckets: number[];
}

/** A listener is the app's code: its faults must not reach a request. */
function guarded(listener: EventListener): EventListener {
  const warn = (error: unknown): void => warnOnce('onEvent', `onEvent threw: ${String(error)}`);
  return (event) => {
    try {
      const result: unknown = listener(event);
      if (result instanceof Promise) result.catch(warn);
    } catch (error) {
      warn(error);
    }
  };
}

/** All that one cache reports. It feeds `onEvent`, the metrics and the inspector. */
export class Reporter {
  readonly invalidations = { tag: 0, path: 0, component: 0, clear: 0 };
  readonly storeCalls = new Map<StoreOperation, StoreCalls>();
  private readonly byName = { page: new Map<string, Meter>(), component: new Map<string, Meter>() };
  private readonly emit: EventListener | undefined;

  constructor(listener: EventListener | undefined) {
    this.emit = listener && guarded(listener);
  }

  meter(layer: Layer, name: string): Meter {
    let meter = this.byName[layer].get(name);
    if (!meter) {
      meter = new Meter(layer, name, this.emit);
      this.byName[layer].set(name, meter);
    }
    return meter;
  }

  meters(): Meter[] {
    return [...this.byName.page.values(), ...this.byName.component.values()];
  }

  /** A fault that belongs to no rule or component. */
  error(error: unknown, reason: string): void {
    this.emit?.({ type: 'error', error, reason });
  }

  storeCall(operation: StoreOperation, durationMs: number, failure?: { error: unknown }): void {
    let calls = this.storeCalls.get(operation);
    if (!calls) {
      calls = { count: 0, errors: 0, totalMs: 0, buckets: STORE_LATENCY_BOUNDS_MS.map(() => 0) };
      this.storeCalls.set(operation, calls);
    }
    calls.count += 1;
    calls.totalMs += durationMs;
    const bucket = STORE_LATENCY_BOUNDS_MS.findIndex((bound) => durationMs <= bound);
    if (bucket >= 0) calls.buckets[bucket] = (calls.buckets[bucket] ?? 0) + 1;
    if (failure) {
      calls.errors += 1;
      this.error(failure.error, `store-${operation}`);
    }
  }
}
