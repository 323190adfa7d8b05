import { placeOfDifference } from './difference';
import { join, textsOfPlan, type Plan } from './plan';
import type { TemplateValue } from './positions';

const EXCERPT_LENGTH = 30;

export type Verdict =
  | { kind: 'same' }
  /** The two have their holes in different places, so their markup cannot be compared. */
  | { kind: 'other-holes' }
  /** `excerpts` quotes the markup; `place` only says where. */
  | { kind: 'different'; excerpts: string; place: string };

function outline(plan: Plan): string {
  if (plan === null) return '-';
  if (plan.kind === 'stored') return 's';
  return plan.kind === 'open'
    ? `(${outline(plan.child)})`
    : `[${plan.items.map(outline).join('')}]`;
}

/** Ids depend on the place in the page, so each is compared by its number alone. */
function markupOf(plan: Plan, values: readonly TemplateValue[]): string {
  let markup = '';
  for (const parts of textsOfPlan(plan)) {
    const named = parts.map((part) => (typeof part === 'number' ? `{id ${part}}` : part));
    markup += `${join(named, [], values)}\n`;
  }
  return markup;
}

function describeDifference(stored: string, real: string): string {
  let at = 0;
  while (stored[at] === real[at]) at += 1;
  const excerpt = (text: string): string =>
    JSON.stringify(text.slice(Math.max(0, at - EXCERPT_LENGTH), at + EXCERPT_LENGTH).trimEnd());
  return `at character ${at}, stored ${excerpt(stored)} but rendered ${excerpt(real)}`;
}

/** Would `stored`, filled with `values`, have given what a real render just gave? */
export function compare(stored: Plan, values: readonly TemplateValue[], real: Plan): Verdict {
  if (outline(stored) !== outline(real)) return { kind: 'other-holes' };
  const storedMarkup = markupOf(stored, values);
  const realMarkup = markupOf(real, values);
  if (storedMarkup === realMarkup) return { kind: 'same' };
  const excerpts = describeDifference(storedMarkup, realMarkup);
  return { kind: 'different', excerpts, place: placeOfDifference(storedMarkup, realMarkup) };
}
