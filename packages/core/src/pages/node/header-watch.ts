import type { ServerResponse } from 'node:http';
import { shortLived } from '../../util/short-lived';
import type { Fields } from '../http/fields';

export interface HeaderWatcher {
  /** `name` is as the caller spelt it. It is absent when all headers are read at once. */
  read(name?: string, value?: unknown): void;
  /** Called before the header is set. */
  set(name: string, value: unknown, current: unknown): void;
}

/** Tells `watcher` of each response header that is read or set from now on. */
export function watchHeaders(res: ServerResponse, watcher: HeaderWatcher): void {
  const { getHeader, getHeaders, setHeader } = res;
  // `getHeader` may be another watcher's, which must not take our own look for the app's.
  const { getHeader: peek } = Object.getPrototypeOf(res) as ServerResponse;
  res.getHeader = shortLived((name) => {
    const value = getHeader.call(res, name);
    watcher.read(String(name), value);
    return value;
  });
  res.getHeaders = shortLived(() => {
    watcher.read();
    return getHeaders.call(res);
  });
  res.setHeader = shortLived((name, value) => {
    watcher.set(String(name), value, (peek ?? getHeader).call(res, String(name)));
    return setHeader.call(res, name, value);
  });
}

/**
 * Collects the names of earlier middleware's headers that the app sets for itself, which comparing
 * values would miss when they happen to be equal. One that the app has read first may be a copy of
 * this visitor's value, and is left out.
 */
export class RestatedHeaders implements HeaderWatcher {
  readonly names = new Set<string>();
  readonly unread: Set<string>;

  constructor(baseline: Fields) {
    this.unread = new Set(baseline.keys());
    // Express sets this one alike for everyone, and watching is not free.
    this.unread.delete('x-powered-by');
  }

  read(name?: string): void {
    if (name === undefined) this.unread.clear();
    else this.unread.delete(name.toLowerCase());
  }

  set(name: string): void {
    if (this.unread.has(name.toLowerCase())) this.names.add(name.toLowerCase());
  }
}

export function watchRestated(res: ServerResponse, baseline: Fields): ReadonlySet<string> {
  const restated = new RestatedHeaders(baseline);
  if (restated.unread.size > 0) watchHeaders(res, restated);
  return restated.names;
}
