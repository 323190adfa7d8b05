// Where two values of a cached function first differ.
import { quoteDifference } from '../react-output/difference';
import type { Difference } from '../telemetry/meter';
import { isObject } from '../util/guards';
import type { Snapshot } from './value';

const MAX_FIELD_LENGTH = 40;

type Parts = [step: string, stored: unknown, real: unknown][];

/** Only fields that both have are named. Any other may be a visitor's text, such as an address. */
function partsOf(stored: unknown, real: unknown): Parts {
  if (!isObject(stored) || !isObject(real)) return [];
  if (Array.isArray(stored) && Array.isArray(real)) {
    if (stored[0] !== 'Array' || real[0] !== 'Array') return [];
    const shared = stored.slice(1, real.length);
    return shared.map((item, index) => [`[${index}]`, item, real[index + 1]]);
  }
  if (Array.isArray(stored) || Array.isArray(real)) return [];
  const fields = Object.entries(stored).filter(([field]) => Object.hasOwn(real, field));
  return fields.map(([field, value]) => [
    `.${field.slice(0, MAX_FIELD_LENGTH)}`,
    value,
    Reflect.get(real, field),
  ]);
}

function differenceAt(place: string, stored: unknown, real: unknown): Difference | undefined {
  const texts = [JSON.stringify(stored), JSON.stringify(real)] as const;
  if (texts[0] === texts[1]) return undefined;
  for (const [step, ...parts] of partsOf(stored, real)) {
    const inner = differenceAt(place + step, ...parts);
    if (inner) return inner;
  }
  const { excerpts, versions } = quoteDifference(...texts);
  return { excerpts: `in ${place}, ${excerpts}`, versions, place };
}

export function differenceOf(stored: Snapshot, real: Snapshot): Difference | undefined {
  return differenceAt('result', stored.json, real.json);
}
