// Says what differed between two renders of a page, as when a rule's `key` is too coarse.
import type { Difference } from '../../telemetry/meter';
import type { Reason } from '../../telemetry/reasons';
import { differenceOf, isSameAnswer } from '../policy/compare';
import type { Content } from '../storage/page';
import type { KeyedRequest } from './request';

const MAX_PATH_LENGTH = 100;

const ELSEWHERE: Difference = {
  excerpts: 'another visitor’s page, which this process does not hold, differs from this one',
  place: 'a place that only the process with the other page could name',
};

/** How an answer that cannot be stored differs from one that was. */
export function differenceBy({ code, detail }: Reason): Difference {
  const place = `the reason ${code}, which kept one visitor's page out`;
  return { excerpts: detail ? `${place}: ${detail}` : place, place };
}

/** One rule covers many pages. */
export function onPage({ route }: KeyedRequest, difference: Difference): Difference {
  const page = `, on ${route.path.slice(0, MAX_PATH_LENGTH)}`;
  return { ...difference, excerpts: difference.excerpts + page, place: difference.place + page };
}

export function reportDispute(request: KeyedRequest, difference: Difference): void {
  const { excerpts, place } = onPage(request, difference);
  request.route.meter.mismatch({ excerpts: `key-too-coarse: ${excerpts}`, place });
}

/** Runs `compare`, which holds a render with these inputs against other visitors' pages. */
export function withOtherPages<T>(
  request: KeyedRequest,
  { content, inputs }: { content: Content; inputs: readonly string[] },
  compare: () => T,
): T {
  const { key, middleware } = request;
  const { store, settings } = middleware;
  if (!key.credentials || store.isDisputed(key)) return compare();
  // Taken first, since a dispute drops the page that was for everyone.
  const others = store.neighboursOf(key, store.varyWith(key, content.head.vary, inputs));
  const result = compare();
  if (!store.isDisputed(key)) return result;
  const other = others.find((page) => !isSameAnswer(page, content, settings.adapter));
  reportDispute(request, other ? differenceOf(other, content, settings.adapter) : ELSEWHERE);
  return result;
}
