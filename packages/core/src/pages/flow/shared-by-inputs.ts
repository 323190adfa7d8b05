// Where even a page's reads of credentials are seen, a rule needs no `key`: visitors who agree in
// the page's inputs share it. What is left to decide is which pages are worth storing.
import { describeInput } from '../../telemetry/input-names';
import type { Reason } from '../../telemetry/reasons';
import { INPUT, inputsAmong } from '../http/selector';
import { stakeOf } from '../policy/stakes';
import type { Page } from '../storage/page';
import { mergeNames } from '../storage/variant-index';
import { isRecent, ownWrite } from './own-writes';
import type { KeyedRequest } from './request';

/** From this many variants of a page on, a new one is stored when it is asked for again. */
const MANY_VARIANTS = 8;

function isIdentity({ head, middleware }: KeyedRequest, input: string): boolean {
  return stakeOf([input], head, middleware.settings) === 'identity';
}

/** When the visitor last wrote something that may show in this page although nothing was purged. */
export function lastWriteTo(request: KeyedRequest, page: Page): number {
  const { middleware, head, key, wroteAt, wroteHereAt } = request;
  // A member's write ends their check, and so is held against the layout.
  if (request.member) return wroteHereAt;
  if (wroteAt === 0 || !request.isSharedByInputs) return wroteAt;
  if (middleware.settings.adapter.isPrerendered?.(page.head.headers)) return 0;
  const inputs = inputsAmong(middleware.store.varyOf(key));
  return stakeOf(inputs, head, middleware.settings) === 'none' ? wroteHereAt : wroteAt;
}

/** A page that has read an identity would be of use to one visitor, and is not stored. */
export function checkRead(request: KeyedRequest, input: string): Reason | undefined {
  if (!request.isSharedByInputs || !isIdentity(request, input)) return undefined;
  request.middleware.identities.set(request.key.base, input);
  return { code: 'identity', detail: describeInput(input) };
}

/** Why a miss is its visitor's own, as far as that shows before the render. It needs no wait and no copy. */
export function foreseeOwnPage(request: KeyedRequest): Reason | undefined {
  if (isRecent(request.wroteHereAt)) return ownWrite(request);
  const input = request.middleware.identities.get(request.key.base);
  if (input === undefined || !isIdentity(request, input)) return undefined;
  return { code: 'identity', detail: describeInput(input) };
}

/** Why a finished page with these inputs is not stored. */
export function checkWorth(request: KeyedRequest, inputs: readonly string[]): Reason | undefined {
  if (!request.isSharedByInputs) return undefined;
  const { middleware, head, key } = request;
  const identity = inputs.find((input) => isIdentity(request, input));
  if (identity !== undefined) return checkRead(request, identity);
  const isVisitors = stakeOf(inputs, head, middleware.settings) !== 'none';
  // It may show a flash message.
  if (isVisitors && isRecent(request.wroteAt)) return ownWrite(request);

  const { variants } = middleware.store.liveListOf(key);
  if (request.purpose === 'refresh' || (!isVisitors && variants.length < MANY_VARIANTS))
    return undefined;
  const variant = key.keyFor(mergeNames(inputs.map((input) => INPUT + input)));
  return middleware.admission.isFirstSight(variant) ? { code: 'first-sight' } : undefined;
}
