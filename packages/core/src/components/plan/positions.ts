export type TemplateValue = string | number;

/** The ways in which React writes a value. */
export type Position = keyof typeof POSITIONS;

/** The nth of an entry's template values, written as React writes it in that position. */
export type Blank = [value: number, position: Position];

interface Rule {
  write(value: string): string;
  /** Values that React treats specially here. They are rendered for real. */
  unfit?: RegExp;
}

const SPECIAL = /["'&<>]/;
const ENTITY_NAMES: Record<string, string> = {
  '"': '&quot;',
  "'": '&#x27;',
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
};
/** By character code. */
const ENTITIES = Array.from({ length: 128 }, (_, code) => ENTITY_NAMES[String.fromCharCode(code)]);

function escapeHtml(text: string): string {
  let escaped = '';
  let from = 0;
  for (let at = text.search(SPECIAL); at >= 0 && at < text.length; at++) {
    const entity = ENTITIES[text.charCodeAt(at)];
    if (entity === undefined) continue;
    escaped += text.slice(from, at) + entity;
    from = at + 1;
  }
  return from === 0 ? text : escaped + text.slice(from);
}

const asIs = (value: string): string => value;

/** Browsers skip leading control characters, and tabs and line breaks anywhere. */
const JAVASCRIPT_URL = new RegExp(`^[\\0- ]*${[...'javascript:'].join('[\\r\\n\\t]*')}`, 'i');
const LEADING_NEWLINE = /^\n/;

const POSITIONS = {
  text: { write: escapeHtml },
  url: { write: escapeHtml, unfit: JAVASCRIPT_URL },
  /** The start of a `pre` or `textarea`, where a browser would eat a newline. */
  preformatted: { write: escapeHtml, unfit: LEADING_NEWLINE },
  style: { write: (value) => escapeHtml(value.trim()) },
  pixels: { write: (value) => `${value}px` },
  /** The text of a `script` or `style`, which React 18 and 19 escape differently. */
  code: { write: asIs, unfit: SPECIAL },
  raw: { write: asIs },
  rawPreformatted: { write: asIs, unfit: LEADING_NEWLINE },
} satisfies Record<string, Rule>;

export function isPosition(value: unknown): value is Position {
  return typeof value === 'string' && Object.hasOwn(POSITIONS, value);
}

export function writeValue(value: TemplateValue, position: Position): string {
  return position === 'text' ? escapeHtml(`${value}`) : POSITIONS[position].write(`${value}`);
}

function fits(value: TemplateValue, position: Position): boolean {
  if (position === 'text') return true;
  const { unfit }: Rule = POSITIONS[position];
  return !unfit?.test(String(value));
}

/** The first of `values` that cannot be filled into its blank, or -1. */
export function firstUnfit(blanks: readonly Blank[], values: readonly TemplateValue[]): number {
  for (const [index, position] of blanks) {
    if (!fits(values[index] ?? '', position)) return index;
  }
  return -1;
}
