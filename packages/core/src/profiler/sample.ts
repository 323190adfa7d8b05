import type { ContextKeys } from '../components/key/context-keys';
import type { AnyContext } from '../components/internals/react';
import type { Renderer } from '../components/internals/renderer-context';
import { libraryDriverFor } from '../components/deep/drivers/libraries';
import { getOrAdd } from '../util/maps';
import { Span } from './span';
import { Stopwatch, type Account } from './stopwatch';

/** All that is learnt of one sampled render. It holds props, so nothing keeps it afterwards. */
export class Sample {
  readonly root = new Span('');
  readonly stopwatch = new Stopwatch();
  /** Time in React itself, between the calls of components. */
  readonly react: Account = { ms: 0 };
  /** Elements that were passed in a prop and are not placed yet, with the first to receive each. */
  readonly passed = new Map<unknown, Span>();
  components = 0;
  /** The component whose own code is running. */
  current: Span | undefined;
  private readonly keys = new Map<AnyContext, Map<unknown, string | undefined>>();
  private readonly driven = new Map<AnyContext, Map<unknown, boolean>>();
  private readonly mutated = new Set<AnyContext>();

  constructor(
    readonly renderer: Renderer,
    readonly contextKeys: ContextKeys,
    readonly isStreamed: boolean,
  ) {}

  /** The key that a context's value had when it was first read. `undefined` if it has none. */
  keyOfContext(context: AnyContext, value: unknown): string | undefined {
    const byValue = getOrAdd(this.keys, context, () => new Map());
    if (!byValue.has(value)) byValue.set(value, this.keyNow(context, value));
    return byValue.get(value);
  }

  /** Finds the holes that show only when the render has ended. */
  settle(): void {
    // An element that was never placed as it came has most likely been cloned or taken apart.
    for (const receiver of new Set(this.passed.values())) {
      receiver.stayLive('reads-slot', receiver.depth - 1);
    }
    for (const [context, byValue] of this.keys) {
      for (const [value, key] of byValue) {
        if (key !== undefined && key !== this.keyNow(context, value)) this.mutated.add(context);
      }
    }
  }

  /** Whether `deep` has a driver that keys this value. Which fields are read does not show here. */
  hasDriver(context: AnyContext, value: unknown): boolean {
    const byValue = getOrAdd(this.driven, context, () => new Map());
    return getOrAdd(byValue, value, () => {
      const driver = libraryDriverFor(context, value);
      return Boolean(driver && this.contextKeys.keyOfValue({ context, driver }, value));
    });
  }

  isMutated(context: AnyContext): boolean {
    return this.mutated.has(context) || this.contextKeys.mutated.has(context);
  }

  private keyNow(context: AnyContext, value: unknown): string | undefined {
    // Which fields a component reads shows only through a proxy, and we hand it none.
    if (this.contextKeys.optionFor(context)?.byFields) return '';
    return this.contextKeys.keyOfValue({ context }, value);
  }
}
