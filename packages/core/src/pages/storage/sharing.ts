// What is known of a page that members share, and of those members. It is JSON, and is stored as such.
import * as v from 'valibot';
import type { Entry, EntryMeta } from '../../cache/entry';

/** A page opens when this many unrelated members have agreed on it, or this many checked ones. */
export const WITNESSES = { any: 16, checked: 3 };

const strings = v.array(v.string());

/** What the values of one field have had in common. */
const range = v.object({
  /** The first few. While there is only one, the field is pinned, and its value is still in the page. */
  seen: strings,
  shortest: v.number(),
  longest: v.number(),
  /** Both in lower case. */
  start: v.string(),
  end: v.string(),
  kinds: strings,
  /** How they were all made of other fields' values, or the empty string. */
  outline: v.string(),
});

/** A member whose render has agreed. */
const witness = v.object({
  member: v.string(),
  /** Digests. Two witnesses with one in common may be one person. */
  marks: strings,
  /** A digest of their values. */
  values: v.string(),
  time: v.number(),
  wasChecked: v.boolean(),
});

export const sharingSchema = v.object({
  state: v.picklist(['learning', 'open', 'closed']),
  fields: v.array(v.object({ name: v.string(), range })),
  /** The names of the values that are in the key. */
  keyed: strings,
  witnesses: v.array(witness),
  /** The members whose own render has differed. */
  outsiders: strings,
  /** Whether all its renders may differ from the next for a harmless reason. */
  isCold: v.boolean(),
});

/** A member's check, a member who was turned away from a page, or a rule that shares nothing. */
export const noteSchema = v.object({
  time: v.number(),
  turnedAway: v.optional(
    v.object({ member: v.string(), vary: strings, selector: v.string(), isDenial: v.boolean() }),
  ),
});

export type Range = v.InferOutput<typeof range>;
export type Witness = v.InferOutput<typeof witness>;
export type Sharing = v.InferOutput<typeof sharingSchema>;

export interface Note extends Entry {
  note: v.InferOutput<typeof noteSchema>;
}

const NOTE_OVERHEAD_BYTES = 200;

export function createNote(meta: EntryMeta, note: Note['note']): Note {
  const { layer, name, sequence, expiresAt, tags } = meta;
  const bytes = NOTE_OVERHEAD_BYTES + 2 * JSON.stringify(note).length;
  return { layer, name, sequence, expiresAt, tags, bytes, bookkeeping: true, note };
}

export function isPinned({ seen }: Range): boolean {
  return seen.length === 1;
}

export function progressOf({ witnesses }: Sharing): string {
  const checked = witnesses.filter(({ wasChecked }) => wasChecked).length;
  return checked > 0
    ? `${checked} of ${WITNESSES.checked} members agree`
    : `${witnesses.length} of ${WITNESSES.any} new members agree`;
}

export function describeSharing(sharing: Sharing): string {
  const { state, fields, keyed } = sharing;
  if (state === 'closed') return 'Closed, because members differ.';
  const namesWhere = (pinned: boolean): string[] =>
    fields.filter((field) => isPinned(field.range) === pinned).map(({ name }) => name);
  const lists = { 'Filled in': namesWhere(false), Pinned: namesWhere(true), 'In the key': keyed };
  const sentences = Object.entries(lists)
    .filter(([, names]) => names.length > 0)
    .map(([title, names]) => `${title}: ${names.join(', ')}.`);
  return [state === 'open' ? 'Open.' : `${progressOf(sharing)}.`, ...sentences].join(' ');
}
