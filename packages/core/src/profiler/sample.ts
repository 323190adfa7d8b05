import type { ContextKeys } from '../components/key/context-keys';
import type { Renderer } from '../components/internals/renderer-context';
import { SampledContexts } from './contexts';
import { SampledIds } from './ids';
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
  readonly contexts: SampledContexts;
  readonly ids = new SampledIds();
  /** The components that it has met inside `cached()`. */
  readonly cachedTypes = new Set<object>();
  components = 0;

  constructor(
    readonly renderer: Renderer,
    readonly contextKeys: ContextKeys,
    readonly isStreamed: boolean,
  ) {
    this.contexts = new SampledContexts(contextKeys);
  }

  /** Finds the holes that show only when the render has ended. */
  settle(): void {
    // An element that was never placed as it came has most likely been cloned or taken apart.
    for (const receiver of new Set(this.passed.values())) {
      receiver.stayLive('reads-slot', receiver.depth - 1);
    }
    this.contexts.settle();
    this.ids.settle();
  }
}
