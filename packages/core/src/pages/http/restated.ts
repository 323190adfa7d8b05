import type { ServerResponse } from 'node:http';
import type { Fields } from './fields';

/**
 * Collects the names of earlier middleware's headers that the app sets for itself, which comparing
 * values would miss when they happen to be equal. One that the app has read first may be a copy of
 * this visitor's value, and is left out.
 */
export function watchRestated(res: ServerResponse, baseline: Fields): ReadonlySet<string> {
  const restated = new Set<string>();
  const unread = new Set(baseline.keys());
  if (unread.size === 0) return restated;
  const { getHeader, getHeaders, setHeader } = res;
  res.getHeader = (name) => {
    unread.delete(String(name).toLowerCase());
    return getHeader.call(res, name);
  };
  res.getHeaders = () => {
    unread.clear();
    return getHeaders.call(res);
  };
  res.setHeader = (name, value) => {
    const key = String(name).toLowerCase();
    if (unread.has(key)) restated.add(key);
    return setHeader.call(res, name, value);
  };
  return restated;
}
