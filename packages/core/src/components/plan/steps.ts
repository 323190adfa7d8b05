// Walks plans, and joins their text.
import type { StyleTag } from '../internals/context-driver';
import type { Part, Plan, Shape } from './plan';
import { writeValue, type TemplateValue } from './positions';

/** What one hit puts into the parts. */
export interface Filling {
  ids: readonly string[];
  values: readonly TemplateValue[];
  tags?: readonly (StyleTag | undefined)[];
}

function markupOfTag({ attributes, css }: StyleTag): string {
  let markup = '<style';
  for (const name in attributes) {
    const value = attributes[name];
    if (value != null) markup += ` ${name}="${writeValue(value, 'text')}"`;
  }
  return `${markup}>${css}</style>`;
}

export function join(parts: Part[], { ids, values, tags }: Filling): string {
  let text = '';
  for (const part of parts) {
    if (typeof part === 'string') text += part;
    else if (typeof part === 'number') text += ids[part];
    else if (Array.isArray(part)) text += writeValue(values[part[0]] ?? '', part[1]);
    else if (tags?.[part.write]) text += markupOfTag(tags[part.write] as StyleTag);
  }
  return text;
}

/** One step of a plan, or one node of a shape. */
export type Step = Exclude<Plan | Shape, null | Shape[]>;

function innerOf(step: Step): (Plan | Shape)[] {
  if ('child' in step) return [step.child];
  if (step.kind === 'list') return step.items;
  if (step.kind === 'stored') return [step.shape];
  if (step.kind === 'markup') return [step.inner];
  return step.kind === 'live-child' ? [step.plan] : [];
}

/** In the order of the document. It does not enter a site's variants. */
export function stepsOf(root: Plan | Shape, found: Step[] = []): Step[] {
  if (root === null) return found;
  if (!Array.isArray(root)) found.push(root);
  for (const inner of Array.isArray(root) ? root : innerOf(root)) stepsOf(inner, found);
  return found;
}

/** The text that one step holds itself. */
export function textsOf(step: Step): Part[][] {
  if (step.kind === 'image') return Object.values(step.props).filter((prop) => Array.isArray(prop));
  return 'parts' in step ? [step.parts] : [];
}

export function holds(root: Plan | Shape, kind: Step['kind']): boolean {
  return stepsOf(root).some((step) => step.kind === kind);
}

/** Whether it may add to what React hoists, or a library collects, in the order of rendering. */
export function isOrderSensitive(plan: Plan): boolean {
  return plan?.kind !== 'stored' || holds(plan.shape, 'image');
}
