// An app may cut a name short, take its initial or encode it, and the members so far may not have shown
// that. So a page serves only values like those that it has been rendered with.
import { firstDifference } from '../../react-output/difference';
import { cutLine } from '../gaps/cut';
import { isPinned, type Range } from '../storage/sharing';

/** A field with fewer, such as a role or a plan, is likely to be branched on. */
export const MANY_VALUES = 16;

function kindOf(character: string): string {
  if (character > '\x7f') return 'non-ASCII';
  if (character >= 'a' && character <= 'z') return 'lower';
  if (character >= 'A' && character <= 'Z') return 'upper';
  return character >= '0' && character <= '9' ? 'digit' : character;
}

function kindsOf(value: string): string[] {
  return [...new Set([`first ${kindOf(value.charAt(0))}`, ...Array.from(value, kindOf)])];
}

function sharedEnd(a: string, b: string): string {
  let length = 0;
  while (length < a.length && a.at(-1 - length) === b.at(-1 - length)) length += 1;
  return a.slice(a.length - length);
}

/** Such as the first name, a space and the last name. It is empty if the value holds no other. */
function outlineOf(values: readonly string[], field: number): string {
  const others = values.map((value, index) => (index === field ? undefined : value));
  const outline = cutLine(values[field] ?? '', others);
  return outline === values[field] ? '' : outline;
}

/** Where a page shows the full name, it may have joined the two others itself. */
export function fitsOutline({ outline }: Range, values: readonly string[], field: number): boolean {
  return outline === '' || outline === outlineOf(values, field);
}

/** The range that also covers `values[field]`. */
export function widen(range: Range | undefined, values: readonly string[], field: number): Range {
  const value = values[field] ?? '';
  const lower = value.toLowerCase();
  const outline = outlineOf(values, field);
  return {
    seen: [...new Set([...(range?.seen ?? []), value])].slice(0, MANY_VALUES),
    shortest: Math.min(range?.shortest ?? Infinity, value.length),
    longest: Math.max(range?.longest ?? 0, value.length),
    start: lower.slice(0, firstDifference(range?.start ?? lower, lower)),
    end: sharedEnd(range?.end ?? lower, lower),
    kinds: [...new Set([...(range?.kinds ?? []), ...kindsOf(value)])],
    outline: !range || range.outline === outline ? outline : '',
  };
}

/** `hasManyValues` says whether the rule has seen many of this field, on any of its pages. */
export function covers(
  range: Range,
  values: readonly string[],
  field: number,
  hasManyValues: boolean,
): boolean {
  const { seen, shortest, longest, start, end, kinds } = range;
  const value = values[field] ?? '';
  if (!fitsOutline(range, values, field)) return false;
  if (seen.includes(value)) return true;
  if (isPinned(range) || (!hasManyValues && seen.length < MANY_VALUES)) return false;
  // While all had one length, the page may state it.
  if (value.length > longest || (shortest === longest && value.length < longest)) return false;
  const lower = value.toLowerCase();
  if (!lower.startsWith(start) || !lower.endsWith(end)) return false;
  return kindsOf(value).every((kind) => kinds.includes(kind));
}
