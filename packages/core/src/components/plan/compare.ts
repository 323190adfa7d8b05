import { placeOfDifference, quoteDifference } from '../../react-output/difference';
import type { Difference } from '../../telemetry/meter';
import type { Part, Plan, Shape } from './plan';
import { join, stepsOf, textsOf } from './steps';
import type { TemplateValue } from './positions';

export type Comparison =
  | { kind: 'same' }
  /** The two have their holes in different places, so their markup cannot be compared. */
  | { kind: 'other-holes' }
  | ({ kind: 'different' } & Difference);

function outline(plan: Plan): string {
  if (plan === null) return '-';
  switch (plan.kind) {
    case 'stored': {
      const liveChildren = liveChildrenOf(plan.shape).map(
        (child) => `${child.path.join('.')}${outline(child.plan)}`,
      );
      return `s{${liveChildren.join()}}`;
    }
    case 'site':
      return plan.isCalled ? 'C' : 'M';
    case 'open':
      return `(${outline(plan.child)})`;
    case 'list':
      return `[${plan.items.map(outline).join('')}]`;
  }
}

function liveChildrenOf(shape: Shape): Extract<Shape, { kind: 'live-child' }>[] {
  if (shape === null) return [];
  if (Array.isArray(shape)) return shape.flatMap(liveChildrenOf);
  if (shape.kind === 'live-child') return [shape];
  return 'child' in shape ? liveChildrenOf(shape.child) : [];
}

/** Ids depend on the place in the page, so each is compared by its number alone. */
function nameOfPart(part: Part): Part {
  if (typeof part === 'number') return `{id ${part}}`;
  return typeof part === 'string' || Array.isArray(part) ? part : `{style ${part.write}}`;
}

/** What a plan writes to the page, and then what it writes to style sheets. */
function markupOf(plan: Plan, values: readonly TemplateValue[]): string {
  let [markup, styles] = ['', ''];
  for (const step of stepsOf(plan)) {
    if (step.kind === 'host') markup += `<${step.tag} ${JSON.stringify(step.props)}>\n`;
    if (step.kind === 'effects') styles += JSON.stringify(step.effects.map(({ ops }) => ops));
    // An image is in the markup too. A site's own recording may find it eager, and the entry's not.
    if (step.kind === 'image' && values.length === 0) continue;
    for (const parts of textsOf(step)) {
      markup += `${join(parts.map(nameOfPart), { ids: [], values })}\n`;
    }
  }
  return markup + styles;
}

/** Would `stored`, filled with `values`, have given what a real render just gave? */
export function compare(stored: Plan, values: readonly TemplateValue[], real: Plan): Comparison {
  if (outline(stored) !== outline(real)) return { kind: 'other-holes' };
  const storedMarkup = markupOf(stored, values);
  const realMarkup = markupOf(real, values);
  if (storedMarkup === realMarkup) return { kind: 'same' };
  const quote = quoteDifference(storedMarkup, realMarkup);
  return { kind: 'different', ...quote, place: placeOfDifference(storedMarkup, realMarkup) };
}
