// A component entry as the shared tier holds it. Later releases must go on reading this format.
import * as v from 'valibot';
import type { Codec } from '../../cache/namespace';
import { createComponentEntry, type ComponentEntry, type ContextList } from './entry';
import type { Plan, Shape } from './plan';
import { isPosition, type Position } from './positions';

const FORMAT = 1;

const index = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const blank = v.tuple([index, v.custom<Position>(isPosition)]);
const parts = v.array(v.union([v.string(), index, blank]));
const imageProp = v.union([v.string(), v.number(), v.boolean(), parts]);

const shape: v.GenericSchema<Shape> = v.lazy((input) => {
  return Array.isArray(input) ? v.array(shape) : singleShape;
});
const singleShape = v.nullable(
  v.variant('kind', [
    v.object({ kind: v.literal('text'), parts }),
    v.object({ kind: v.literal('markup'), parts, inner: shape }),
    v.object({ kind: v.literal('ids'), ids: v.array(index), child: shape }),
    v.object({ kind: v.literal('image'), props: v.record(v.string(), imageProp) }),
  ]),
);

const plan: v.GenericSchema<Plan> = v.lazy(() => planByKind);
const planByKind = v.nullable(
  v.variant('kind', [
    v.object({ kind: v.literal('list'), items: v.array(plan) }),
    v.object({ kind: v.literal('stored'), label: v.string(), shape }),
    v.object({ kind: v.literal('open'), label: v.string(), ids: v.array(index), child: plan }),
  ]),
);

const storedData = v.object({
  format: v.literal(FORMAT),
  plan,
  blanks: v.array(blank),
  weight: index,
  savesWork: v.boolean(),
  msPerElement: v.number(),
  isChecked: v.optional(v.boolean()),
});
const contextListData = v.object({
  format: v.literal(FORMAT),
  reads: v.array(v.tuple([v.string(), v.optional(v.array(v.string()))])),
});

export const componentCodec: Codec<ComponentEntry | ContextList> = {
  encode(entry) {
    if ('reads' in entry) return { data: { format: FORMAT, reads: entry.reads } };
    const { plan, blanks, weight, savesWork, msPerElement } = entry;
    const isChecked = !entry.isUnchecked;
    return { data: { format: FORMAT, plan, blanks, weight, savesWork, msPerElement, isChecked } };
  },
  decode({ data, ...meta }) {
    if (v.is(storedData, data)) {
      return Object.assign(createComponentEntry(meta, data), { isUnchecked: !data.isChecked });
    }
    return v.is(contextListData, data) ? { ...meta, bytes: 0, reads: data.reads } : undefined;
  },
};
