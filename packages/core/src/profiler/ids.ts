import { IdFinder } from '../components/record/id-finder';
import type { Props } from '../cache/component-options';
import type { Span } from './span';

/** Finds the `useId` values of a sampled render that no attribute holds as React gave them. */
export class SampledIds {
  private readonly callers = new Map<string, Span>();
  private readonly attributes: string[] = [];

  noteId(id: string, caller: Span): void {
    this.callers.set(id, caller);
  }

  noteHost(props: Props): void {
    if (this.callers.size === 0) return;
    for (const value of Object.values(props)) {
      if (typeof value === 'string') this.attributes.push(value);
    }
  }

  /** Call it when the render has ended. */
  settle(): void {
    const finder = new IdFinder([...this.callers.keys()]);
    const found = new Set(finder.split(this.attributes.join('\n')));
    for (const [id, caller] of this.callers) {
      if (!found.has(finder.numberOf(id))) caller.hasUnusedId = true;
    }
  }
}
