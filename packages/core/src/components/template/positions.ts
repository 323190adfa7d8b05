import type { TemplateValue } from '../plan';

/** The ways in which React writes a value. */
export type Position = keyof typeof POSITIONS;

interface Rule {
  write(value: string): string;
  /** Values that React treats specially here. They are rendered for real. */
  unfit?: RegExp;
}

const SPECIAL = /["'&<>]/;
const ENTITIES: Record<string, string> = {
  '"': '&quot;',
  "'": '&#x27;',
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
};

function escapeHtml(text: string): string {
  return SPECIAL.test(text) ? text.replace(/["'&<>]/g, (char) => ENTITIES[char] ?? char) : text;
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
  return POSITIONS[position].write(String(value));
}

export function fits(value: TemplateValue, position: Position): boolean {
  const { unfit }: Rule = POSITIONS[position];
  return !unfit?.test(String(value));
}
