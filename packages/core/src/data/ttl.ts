import type { Reason } from '../telemetry/reasons';
import { parseStorableDuration } from '../util/duration';
import type { Invocation } from './call';
import type { LoadResult } from './data-store';

/** For how many milliseconds a result is fresh, or why neither it nor what is made from it is stored. */
export function ttlOf(
  { source: { ttl, name }, args, meter }: Invocation,
  result: LoadResult['result'],
): number | Reason {
  if (typeof ttl === 'number') return ttl;
  // An entry may yet stand in. If none does, `noteFailure` refuses what is made from the error.
  if ('error' in result) return Infinity;
  try {
    const ms = parseStorableDuration(ttl(result.value, args), `${name}.ttl(value, args)`);
    return ms > 0 ? ms : { code: 'zero-ttl', detail: `\`ttl\` of ${name} gave 0` };
  } catch (error) {
    meter?.error(error, 'ttl');
    return { code: 'error', detail: `\`ttl\` of ${name} failed` };
  }
}
