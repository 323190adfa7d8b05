import * as v from 'valibot';
import { isId } from '../layout';

const id = v.custom<string>(isId);
const time = v.pipe(v.number(), v.finite());
const purgeFields = { id, after: id, by: v.unknown(), at: time, soft: v.optional(v.boolean()) };

export const RECORDS = {
  /** One life of the store's contents. `at` is when it replaced another, or 0 if there was none. */
  epoch: v.object({ id, at: time }),
  /** The latest purge, or at position 0 the epoch. Writers race on it, so it may lag. */
  head: v.object({ id, position: v.pipe(v.number(), v.safeInteger(), v.minValue(0)) }),
  /** `after` is the id of the purge before it, or the epoch's. `by` is the cache that made it. */
  purge: v.union([
    v.object({ ...purgeFields, tags: v.array(id) }),
    // Release 083bac9 gave the purge of a pattern this field.
    v.pipe(
      v.object({ ...purgeFields, patternTags: v.array(id) }),
      v.transform(({ patternTags, ...purge }) => ({ ...purge, tags: patternTags })),
    ),
  ]),
};

export type Epoch = v.InferOutput<typeof RECORDS.epoch>;
export type Head = v.InferOutput<typeof RECORDS.head>;
export type Purge = v.InferOutput<typeof RECORDS.purge>;

export function encodeRecord(record: Epoch | Head | Purge): Buffer {
  return Buffer.from(JSON.stringify(record));
}

export function decodeRecord<T>(
  schema: v.GenericSchema<unknown, T>,
  value?: Buffer,
): T | undefined {
  try {
    return value && v.parse(schema, JSON.parse(value.toString()));
  } catch {
    return undefined;
  }
}
