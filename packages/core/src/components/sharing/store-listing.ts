// A component that waits for the store renders after those that follow it. That changes the page if
// it writes styles or hoisted tags, which a new process cannot know yet. So it first asks the store.
import type { StoreBudget } from '../../cache/shared/shared-tier';
import { componentTag } from '../../keys/tags';
import { definedNames } from '../internals/definition';
import type { ComponentRegistry, ComponentState } from '../key/component-state';
import type { Plan } from '../plan/plan';
import { isOrderSensitive } from '../plan/steps';

/** No entry has this tag. That the store knows it says that the component depends on order. */
const orderTag = (name: string): string => `o:${name}`;

/** Call it for each entry that is recorded or loaded. */
export function noteOrder(state: ComponentState, plan: Plan, needsDeep = false): void {
  if (state.isOrderSensitive) return;
  state.isOrderSensitive = needsDeep || isOrderSensitive(plan);
  const { namespace } = state.registry.entries;
  if (state.isOrderSensitive) namespace.announceTag(orderTag(state.options.name));
}

/** Which components the store holds entries of, and may be waited for. */
export class StoreListing {
  private readonly listed = new Map<string, boolean>();
  private readAt = 0;
  private reading: Promise<void> | undefined;

  constructor(private readonly registry: ComponentRegistry) {}

  has(name: string): boolean {
    return this.listed.get(name) ?? false;
  }

  /** Gives a promise if the store has yet to be asked about some component. It never rejects. */
  update(budget: StoreBudget): Promise<void> | undefined {
    const isIncomplete = this.listed.size < definedNames.size;
    const isOld = performance.now() - this.readAt > this.registry.engine.settings.syncIntervalMs;
    if (isIncomplete || isOld) {
      this.reading ??= this.read(isIncomplete ? budget : {}).finally(() => {
        this.reading = undefined;
      });
    }
    return isIncomplete ? this.reading : undefined;
  }

  private async read(budget: StoreBudget): Promise<void> {
    const names = [...definedNames].filter((name) => !this.has(name));
    const tags = names.flatMap((name) => [componentTag(name), orderTag(name)]);
    const known = await this.registry.entries.namespace.knowsTags(tags, budget);
    names.forEach((name, at) =>
      this.listed.set(name, known[2 * at] === true && !known[2 * at + 1]),
    );
    this.readAt = performance.now();
  }
}
