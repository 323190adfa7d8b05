// Says what differed when a rule's `key` turns out to be too coarse.
import type { Difference } from '../../telemetry/meter';
import { differenceOf, isSameAnswer } from '../policy/compare';
import type { Content } from '../storage/page';
import type { KeyedRequest } from './request';

/** Another process has stored it. */
const ELSEWHERE: Difference = {
  excerpts: 'another visitor’s page, which this process does not hold, differs from this one',
  place: 'a place that only the process with the other page could name',
};

/** Runs `compare`, which holds a render with these inputs against other visitors' pages. */
export function withOtherPages<T>(
  request: KeyedRequest,
  { content, inputs }: { content: Content; inputs: readonly string[] },
  compare: () => T,
): T {
  const { key, middleware, route } = request;
  const { store, settings } = middleware;
  if (!key.credentials || store.isDisputed(key)) return compare();
  // Taken first, since a dispute drops the page that was for everyone.
  const others = store.neighboursOf(key, store.varyWith(key, content.head.vary, inputs));
  const result = compare();
  if (!store.isDisputed(key)) return result;
  const other = others.find((page) => !isSameAnswer(page, content, settings.adapter));
  const { excerpts, place } = other ? differenceOf(other, content, settings.adapter) : ELSEWHERE;
  route.meter.mismatch({ excerpts: `key-too-coarse: ${excerpts}`, place });
  return result;
}
