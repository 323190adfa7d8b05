// Divides what a rule's `personal` gives into the strings that are filled in, and the rest, which joins the key.
import type { Classes } from '../../keys/classes';
import { keyOf } from '../../keys/key-of';
import type { Reason } from '../../telemetry/reasons';
import { isBare } from '../../util/views';

const MAX_STRINGS = 64;
const MAX_PARTS = 256;
const MAX_LENGTH = 512;
const MAX_NAME_LENGTH = 60;

/** Nothing is escaped, so no value may hold what could change the structure of HTML, JSON or a script. */
const UNSAFE = /[<>&"'`\\\p{Cc}\p{Cs}\u2028\u2029]|^\$|^\s*javascript:/iu;

export interface Personal {
  /** All different, and none empty. */
  values: string[];
  /** Where each is, such as `user.name`. */
  names: string[];
  /** Where the other values are. */
  keyed: string[];
  /** Stands for those, for the structure, and for which strings are equal. */
  shape: string;
}

export function splitPersonal(given: unknown, classes: Classes): Personal | Reason {
  const values: string[] = [];
  const names: string[] = [];
  const keyed: string[] = [];
  let parts = 0;

  /** A string becomes its number among the values, in a form that nothing else has. */
  function outline(value: unknown, path: string): unknown {
    if ((parts += 1) > MAX_PARTS) return undefined;
    const name = (path || 'personal').slice(0, MAX_NAME_LENGTH);
    if (typeof value === 'string' && value !== '') {
      if (!values.includes(value)) names[values.push(value) - 1] = name;
      return `#${values.indexOf(value)}`;
    }
    if (Array.isArray(value)) return value.map((item, index) => outline(item, `${path}[${index}]`));
    if (typeof value === 'object' && value !== null && isBare(value)) {
      const inner = (field: string): string => (path ? `${path}.${field}` : field);
      const fields = Object.entries(value).map(([field, item]) => [
        field,
        outline(item, inner(field)),
      ]);
      return { fields };
    }
    keyed.push(name);
    return value;
  }

  const shape = keyOf(outline(given, ''), classes);
  if (parts > MAX_PARTS || values.length > MAX_STRINGS) {
    return { code: 'unkeyable-personal', detail: 'it has too many parts' };
  }
  if (typeof shape !== 'string')
    return { code: 'unkeyable-personal', detail: `a value ${shape.problem}` };
  const unsafe = values.findIndex((value) => value.length > MAX_LENGTH || UNSAFE.test(value));
  return unsafe < 0
    ? { values, names, keyed, shape }
    : { code: 'unsafe-value', detail: names[unsafe] };
}
