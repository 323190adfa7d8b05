import * as v from 'valibot';
import { isId } from '../layout';

const id = v.custom<string>(isId);
const time = v.pipe(v.number(), v.finite());

export const RECORDS = {
  /** One life of the store's contents. `at` is when it replaced another, or 0 if there was none. */
  epoch: v.object({ id, at: time }),
  /** The latest purge, or at position 0 the epoch. Writers race on it, so it may lag. */
  head: v.object({ id, position: v.pipe(v.number(), v.safeInteger(), v.minValue(0)) }),
  /** `after` is the id of the purge before it, or the epoch's. `by` is the cache that made it. */
  purge: v.object({ id, after: id, by: v.unknown(), at: time, tags: v.array(id) }),
};

export type Epoch = v.InferOutput<typeof RECORDS.epoch>;
export type Head = v.InferOutput<typeof RECORDS.head>;
export type Purge = v.InferOutput<typeof RECORDS.purge>;

export function encodeRecord(record: Epoch | Head | Purge): Buffer {
  return Buffer.from(JSON.stringify(record));
}

export function decodeRecord<T>(schema: v.GenericSchema<T>, value?: Buffer): T | undefined {
  try {
    return value && v.parse(schema, JSON.parse(value.toString()));
  } catch {
    return undefined;
  }
}
