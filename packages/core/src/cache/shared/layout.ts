// The names and lifetimes of all that goes into a store. docs/contributing/formats.md describes
// them. Only entries have the app's version in their name, so that a purge crosses versions.
import { randomBytes } from 'node:crypto';
import { lruByKeyLength } from '../../util/maps';
import { detach } from '../../util/strings';
import { digest } from '../../keys/key-of';
import { ANY_DIRECTORY_TAG } from '../../keys/tags';

const MINUTE_MS = 60_000;
export const HOUR_MS = 60 * MINUTE_MS;
const DAY_MS = 24 * HOUR_MS;

export const MAX_ENTRY_TTL_MS = DAY_MS;
export const MAX_TAG_VERSION_TTL_MS = 2 * MAX_ENTRY_TTL_MS;
export const PURGE_TTL_MS = 10 * MINUTE_MS;
export const EPOCH_TTL_MS = 30 * DAY_MS;

export const TIME_TTL_MS = 30 * DAY_MS;

export const EPOCH_KEY = 'epoch';
export const PROBE_KEY = 'probe';

export function headKey(epoch: string): string {
  return `head:${epoch}`;
}

export function purgeKey(epoch: string, position: number): string {
  return `purge:${epoch}:${position}`;
}

export function tagVersionKey(id: string): string {
  return `tag:${id}`;
}

export function purgeTimeKey(id: string): string {
  return `purged:${id}`;
}

export function buildTimeKey(version: string): string {
  return `built:${tagId(version)}`;
}

/** An entry's tags are hashed when it is kept, checked and written, all within moments. */
const recentIds = lruByKeyLength<string>(100_000);

/** What stands for a tag in the store. Two tags with one id would only be purged together. */
export function tagId(tag: string): string {
  let id = recentIds.get(tag);
  if (id === undefined) recentIds.set(detach(tag), (id = digest(tag).slice(0, 16)));
  return id;
}

export const ANY_DIRECTORY_ID = tagId(ANY_DIRECTORY_TAG);

/** Sixteen characters that were never used before. */
export function randomId(): string {
  return randomBytes(12).toString('base64url');
}

export function isId(value: unknown): value is string {
  return typeof value === 'string' && /^[\w-]{16}$/.test(value);
}
