// What an entry holds: no element, prop or closure of one visitor can reach another. Without the
// kinds that only `deep` makes, it is JSON.
import type { ContextUse, StyleTag } from '../adapters/adapter';
import type { NodePath } from '../pattern/paths';
import { writeValue, type Blank, type TemplateValue } from './positions';
import type { Site } from './site';

/** Where the nth write to a style sheet puts a `<style>`, if this request has not had it yet. */
export interface TagPlace {
  kind: 'tag';
  write: number;
}

/** Literal text, the nth of the entry's `useId` values, a template value, or a style tag. */
export type Part = string | number | Blank | TagPlace;

export type ImageProp = string | number | boolean | Part[];

/** Writes to one style sheet, in their order. They are numbered from `first` on. */
export interface Effects {
  use: ContextUse;
  ops: unknown[];
  first: number;
  /** The size of the ops that no other entry had. */
  ownBytes: number;
}

/** One host element. `inner` holds only the id callers and eager images inside it. */
export interface Markup {
  kind: 'markup';
  parts: Part[];
  inner: Shape;
}

/** What stands for a subtree that is skipped. Arrays keep their length where ids depend on it. */
export type Shape =
  | null
  | Shape[]
  /** Text outside any host element. React writes it, and so the separators around it. */
  | { kind: 'text'; parts: Part[] }
  | Markup
  /** A component that called `useId` once for each of `ids`. */
  | { kind: 'ids'; ids: number[]; child: Shape }
  /** An image that React preloads when it renders it. */
  | { kind: 'image'; props: Record<string, ImageProp> }
  | DeepShape;

type DeepShape =
  /** Outside any host element. React writes it. */
  | TagPlace
  /** All up to the next live part. If one came before, they are late, and wait for React. */
  | { kind: 'effects'; effects: Effects[]; isLate: boolean; child: Shape }
  /** A host element with a gap inside. */
  | { kind: 'host'; tag: string; props: object; child: Shape }
  /** An element with a live part, which the skipped one takes in its props and renders as it is. */
  | { kind: 'gap'; path: NodePath; plan: Plan };

/**
 * What to do with one node of the tree on a hit. `null` leaves it to React. A step applies only to
 * a node that still goes by its label. It has none where a pattern has vouched for the node.
 */
export type Plan =
  | null
  /** Replace it. */
  | { kind: 'stored'; label?: string; shape: Shape }
  /** An array with a live part in it. */
  | { kind: 'list'; items: Plan[] }
  /** An element with a live part beneath it. A component runs for real. */
  | { kind: 'open'; label?: string; ids: number[]; child: Plan }
  /** When React gets there, match the node, or what it returns if it `isCalled`. */
  | { kind: 'site'; site: Site; isCalled: boolean };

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
  return step.kind === 'gap' ? [step.plan] : [];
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
  if (root === null) return false;
  if (Array.isArray(root)) return root.some((item) => holds(item, kind));
  return root.kind === kind || innerOf(root).some((inner) => holds(inner, kind));
}

/** Whether it may add to what React hoists, or a library collects, in the order of rendering. */
export function isOrderSensitive(plan: Plan): boolean {
  return plan?.kind !== 'stored' || holds(plan.shape, 'image');
}
