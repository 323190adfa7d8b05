const VOID_TAGS = new Set(
  'area base br col embed hr img input keygen link meta param source track wbr'.split(' '),
);
const MAX_STEPS_SHOWN = 6;
const EXCERPT_LENGTH = 30;

/** A comment, or a tag with its closing slash, name and attributes. The text may end inside it. */
const TOKEN = /<!--.*?(?:-->|$)|<(\/?)([a-z][\w:.-]{0,63})([^>]*)(>|$)/gis;
/** The content of a script or style sheet is text, however much of it looks like tags. */
const RAW_TEXT = /(<(script|style)(?:\s[^<>]*)?>).*?(?=<\/\2|$)/gis;
const ATTRIBUTE = /\s([\w:.-]{1,64})="[^"]*("|$)/g;

export function firstDifference(a: string, b: string): number {
  let index = 0;
  while (index < a.length && a[index] === b[index]) index += 1;
  return index;
}

function showPath(open: readonly string[]): string {
  const steps = open.slice(-MAX_STEPS_SHOWN).join(' > ');
  return open.length > MAX_STEPS_SHOWN ? `… > ${steps}` : steps;
}

function describeInTag(attributes: string, open: readonly string[]): string {
  const last = [...attributes.matchAll(ATTRIBUTE)].at(-1);
  const part = last && last[2] === '' ? `the ${last[1]} attribute` : 'the attributes';
  return `in ${part} of ${showPath(open)}`;
}

/** Says where `markup`, which is cut off at the place of interest, ends. */
function describeEnd(markup: string): string {
  const open: string[] = [];
  const tokens = markup.replace(RAW_TEXT, '$1').matchAll(TOKEN);
  for (const [, slash, name, attributes = '', end] of tokens) {
    if (!name) continue;
    if (!end && attributes && !slash) return describeInTag(attributes, [...open, name]);
    if (!end) break;
    if (slash && open.includes(name)) open.length = open.lastIndexOf(name);
    if (!slash && !VOID_TAGS.has(name) && !attributes.endsWith('/')) open.push(name);
  }
  return open.length > 0 ? `in the content of ${showPath(open)}` : 'at the top level';
}

/**
 * Where two pieces of markup first differ. It names tags and attributes, and quotes no text or
 * value: what differs between two renders is often a visitor's own data.
 */
export function placeOfDifference(stored: string, real: string): string {
  const index = firstDifference(stored, real);
  return `character ${index}, ${describeEnd(real.slice(0, index))}`;
}

/** `versions` are the two excerpts on their own. */
export function quoteDifference(
  stored: string,
  real: string,
): { excerpts: string; versions: [string, string] } {
  const at = firstDifference(stored, real);
  const excerpt = (text: string): string =>
    JSON.stringify(text.slice(Math.max(0, at - EXCERPT_LENGTH), at + EXCERPT_LENGTH).trimEnd());
  const versions: [string, string] = [excerpt(stored), excerpt(real)];
  return {
    excerpts: `at character ${at}, stored ${versions[0]} but rendered ${versions[1]}`,
    versions,
  };
}
