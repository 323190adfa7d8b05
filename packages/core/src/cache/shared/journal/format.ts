import * as v from 'valibot';
import { ANY_DIRECTORY_ID, isId } from '../layout';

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
    v.pipe(
      v.object({ ...purgeFields, patternTags: v.array(id) }),
      v.transform(({ patternTags, ...purge }) => ({ ...purge, tags: patternTags })),
    ),
  ]),
};

export type Epoch = v.InferOutput<typeof RECORDS.epoch>;
export type Head = v.InferOutput<typeof RECORDS.head>;
export type Purge = v.InferOutput<typeof RECORDS.purge>;

export function encodeRecord(record: Epoch | Head): Buffer {
  return Buffer.from(JSON.stringify(record));
}

/**
 * The first release would take a pattern's tags and purge nothing. It cannot read a record without
 * `tags`, and then clears the cache for all.
 */
export function encodePurge({ tags, ...purge }: Purge): Buffer {
  const field = tags.includes(ANY_DIRECTORY_ID) ? 'patternTags' : 'tags';
  return Buffer.from(JSON.stringify({ ...purge, [field]: tags }));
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
