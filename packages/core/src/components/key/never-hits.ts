import type { Tally } from '../../telemetry/meter';
import { isProduction, warnOnce } from '../../util/warn';
import type { ComponentState } from './component-state';

/** Renders after which a component that has never been stored is reported. */
const PATIENT_RENDERS = 20;
/** Uses after which one that is stored is. Its first misses are only a cold cache. */
const PATIENT_USES = 200;

function commonestReason({ meter }: ComponentState): string {
  const tallies: [string, Tally][] = [...meter.bypasses, ...meter.unstored, ...meter.repeats];
  const [commonest] = tallies
    .filter(([code]) => code !== 'unprofitable')
    .sort(([, a], [, b]) => b.count - a.count);
  if (!commonest) {
    return 'its key never repeats. Leave what changes out of it with `key`, `keyProps` or `templateProps`';
  }
  const [code, { detail }] = commonest;
  if (code === 'key') return 'its `key` function returns false, null or undefined';
  if (code === 'no-context')
    return 'its `key` or `tags` reads a request context, and there is none';
  return detail === undefined ? code : `${code}: ${detail}`;
}

/** Outside production, warns once about a component that gains nothing from being cached. */
export function noteNoHit(state: ComponentState, render: number): void {
  const { fruitless, meter, options } = state;
  if (meter.hitCount > 0) return;
  fruitless.uses += 1;
  if (fruitless.lastRender === render) return;
  fruitless.lastRender = render;
  fruitless.renders += 1;

  const { renders, uses } = fruitless;
  const isNeverStored = meter.bypasses.size + meter.unstored.size > 0 && meter.entries === 0;
  const isOverdue = isNeverStored ? renders > PATIENT_RENDERS : renders > 2 && uses > PATIENT_USES;
  if (!isOverdue || fruitless.isReported) return;
  fruitless.isReported = true;
  if (isProduction()) return;
  const message = `${options.name} has never been a cache hit: ${commonestReason(state)}.`;
  warnOnce(`never hits ${options.name}`, message);
}
