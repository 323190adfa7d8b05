import { isId } from './layout';

/** One life of the store's contents. Entries of any other epoch are misses. */
export interface Epoch {
  id: string;
  /** When it replaced another epoch, by the writer's clock. 0 if the store held none. */
  at: number;
}

/** The latest purge. Writers race on it, so it may lag, but it is never ahead. */
export interface Head {
  position: number;
  /** That purge's id, or the epoch's at position 0. */
  id: string;
}

export interface Purge {
  id: string;
  /** The id of the purge before it, or the epoch's. */
  after: string;
  /** The cache that made it. */
  by: string;
  /** By the writer's clock. */
  at: number;
  /** Made by `tagId`. */
  tags: string[];
}

export function encodeRecord(record: Epoch | Head | Purge): Buffer {
  return Buffer.from(JSON.stringify(record));
}

function parse<T extends { id: string }>(
  value: Buffer | undefined,
  isWhole: (record: T) => boolean,
): T | undefined {
  if (!value) return undefined;
  try {
    const record = JSON.parse(value.toString()) as T;
    return isId(record.id) && isWhole(record) ? record : undefined;
  } catch {
    return undefined;
  }
}

export function decodeEpoch(value: Buffer | undefined): Epoch | undefined {
  return parse<Epoch>(value, ({ at }) => Number.isFinite(at));
}

export function decodeHead(value: Buffer | undefined): Head | undefined {
  return parse<Head>(value, ({ position }) => Number.isSafeInteger(position) && position >= 0);
}

export function decodePurge(value: Buffer | undefined): Purge | undefined {
  return parse<Purge>(
    value,
    ({ after, at, tags }) => isId(after) && Number.isFinite(at) && tags.every(isId),
  );
}
