// From Next 16 on, a request that joins another's "use cache" call never reaches the handler.
import { getOrAdd, momentNow, type Dependencies, type Engine } from '#core/adapter';
import type { CallResult, Next } from '../internals';
import { ourTags } from './tags';
import { freshUntilOf } from './use-cache';

/** Of the request that led each call. Its promise is the first to be settled with the result. */
const leaders = new WeakMap<CallResult, { sequence: number; shared: Dependencies }>();

/** Takes the place of the map in which Next notes each call of one request. */
export class Calls extends Map<string, Promise<CallResult>> {
  hasSeenOne = false;

  constructor(
    private readonly next: Next,
    private readonly engine: Engine,
    /** The page's own are its parent. */
    private readonly shared: Dependencies,
  ) {
    super();
  }

  override set(key: string, result: Promise<CallResult>): this {
    this.hasSeenOne = true;
    this.next.outsideRender(() => {
      const following = this.follow(result, momentNow().sequence);
      following.catch(() => this.shared.refuse({ code: 'render-error' }));
    });
    return super.set(key, result);
  }

  private async follow(pending: Promise<CallResult>, sequence: number): Promise<void> {
    const { shared, engine } = this;
    const result = await pending;
    if (result.type !== 'cached') return;
    const leader = getOrAdd(leaders, result, () => ({ sequence, shared }));
    const metadata = await result.entry.pendingMetadata;
    if (leader.shared !== shared) shared.add([...leader.shared.tags]);

    const page = shared.parent;
    page?.add(ourTags(metadata.tags), freshUntilOf(metadata));
    // The call may be older than a purge that is older than this request.
    const entry = { sequence: leader.sequence, tags: [...(page?.tags ?? [])] };
    if (engine.purgeHistory.wasPurgedSince(entry)) page?.refuse({ code: 'invalidated' });
  }
}
