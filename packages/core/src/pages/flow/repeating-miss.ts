import { MANY_VALUES } from '../../telemetry/inputs';
import type { Reason } from '../../telemetry/reasons';
import { INPUT } from '../http/selector';
import type { KeyedRequest } from './request';

/** Why the next visitor will miss too, although this one's page is stored. */
export function whyNotShared({ key, middleware, route }: KeyedRequest): Reason | undefined {
  const list = middleware.store.indexOf(key)?.list;
  if (!list) return undefined;
  if (key.credentials && list.disputedUntil > Date.now()) return { code: 'key-too-coarse' };
  const splits = ([input, count]: [string, number]): boolean =>
    count >= MANY_VALUES && list.vary.includes(INPUT + input);
  const [input] = route.meter.inputs.counts().find(splits) ?? [];
  return input === undefined ? undefined : { code: 'many-values', detail: input };
}
