// Under a `key`, the props are not in the key, so nothing else shows that a component wrote to one.
import { types } from 'node:util';
import type { Props } from '../../cache/component-options';
import { areEqual } from '../deep/pattern/pattern';

// Past these, a part of the props is not watched. They bound what each traced call costs.
const MAX_DEPTH = 3;
const MAX_VALUES = 200;
const MAX_FIELDS = 64;
const LAST_ITEMS = 4;

/** Listing a dictionary's fields is slow, so each is found to be one only once. */
const unwatchable = new WeakSet<object>();

/** Reading must run no code of the app's. */
function isWatchable(value: unknown): value is object {
  if (typeof value !== 'object' || value === null || unwatchable.has(value)) return false;
  if (types.isProxy(value) || '$$typeof' in value || ArrayBuffer.isView(value)) return false;
  if (Array.isArray(value)) return true;
  const fields = Object.keys(value);
  const isData = (field: string): boolean => !Object.getOwnPropertyDescriptor(value, field)?.get;
  if (fields.length <= MAX_FIELDS && fields.every(isData)) return true;
  unwatchable.add(value);
  return false;
}

/** Of a list, what a component that collects into it would change. */
function contentsOf(value: object): unknown[] {
  if (Array.isArray(value)) return [value.length, ...value.slice(-LAST_ITEMS)];
  if (types.isSet(value)) return [value.size];
  if (!types.isMap(value)) return Object.values(value);
  return value.size > MAX_FIELDS ? [value.size] : [...value.values()];
}

/** Notices writes to the objects in a cached component's props, nearest first. */
export class PropsGuard {
  private readonly watched = new Map<object, unknown[]>();

  constructor(props: Props) {
    let level = Object.values(props);
    let count = 0;
    for (let depth = 0; depth < MAX_DEPTH; depth++) {
      const next: unknown[] = [];
      for (const value of level) {
        if (count >= MAX_VALUES || !isWatchable(value) || this.watched.has(value)) continue;
        const contents = contentsOf(value);
        this.watched.set(value, contents);
        count += contents.length + 1;
        next.push(...contents);
      }
      level = next;
    }
  }

  /** Whether anything has changed since the last call. */
  hasChanged(): boolean {
    let hasChanged = false;
    for (const [value, before] of this.watched) {
      const now = contentsOf(value);
      if (areEqual(now, before)) continue;
      this.watched.set(value, now);
      hasChanged = true;
    }
    return hasChanged;
  }
}
