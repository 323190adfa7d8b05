import type { IdFinder } from '../record/id-finder';

const MAX_VALUES = 100_000;

/** Whether a string anywhere in `data` holds one of the ids. Data too large to search may. */
export function mentions(data: unknown, finder: IdFinder): boolean {
  if (finder.ids.length === 0) return false;
  // A set visits what is added to it while it is walked, and each value once.
  const values = new Set([data]);
  for (const value of values) {
    if (typeof value === 'string' && finder.isIn(value)) return true;
    // An element's fields lead into React's own state. Slots are never stored anyway.
    if (typeof value !== 'object' || value === null || '$$typeof' in value) continue;
    if (values.size > MAX_VALUES) return true;
    const isCollection = value instanceof Map || value instanceof Set;
    for (const inner of isCollection ? value : Object.entries(value).flat()) values.add(inner);
  }
  return false;
}
