import { MAX_KEY_DEPTH } from '../model/keys';

const MAX_VISITS = 100_000;

/** Whether a string anywhere in `data` holds one of `needles`. Data too large to search may. */
export function mentions(data: unknown, needles: readonly string[]): boolean {
  const seen = new Set<object>();
  const search = (value: unknown, depth: number): boolean => {
    if (typeof value === 'string') return needles.some((needle) => value.includes(needle));
    if (typeof value !== 'object' || value === null || seen.has(value)) return false;
    // An element's fields lead into React's own state. Slots are never stored anyway.
    if ('$$typeof' in value) return false;
    if (depth > MAX_KEY_DEPTH || seen.add(value).size > MAX_VISITS) return true;
    const isCollection = value instanceof Map || value instanceof Set;
    const inner: unknown[] = isCollection ? [...value] : Object.entries(value).flat();
    return inner.some((each) => search(each, depth + 1));
  };
  return needles.length > 0 && search(data, 0);
}
