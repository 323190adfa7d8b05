// What an entry holds. It is JSON: no element, prop or closure of one visitor can reach another.
import { writeValue, type Blank, type TemplateValue } from './positions';

/** Literal text, the nth of the entry's `useId` values, or a template value. */
export type Part = string | number | Blank;

export type ImageProp = string | number | boolean | Part[];

/** What stands for a subtree that has no hole. Arrays keep their length where ids depend on it. */
export type Shape =
  | null
  | Shape[]
  /** Text outside any host element. React writes it, and so the separators around it. */
  | { kind: 'text'; parts: Part[] }
  /** One host element. `inner` holds only the id callers and eager images inside it. */
  | { kind: 'markup'; parts: Part[]; inner: Shape }
  /** A component that called `useId` once for each of `ids`. */
  | { kind: 'ids'; ids: number[]; child: Shape }
  /** An image that React preloads when it renders it. */
  | { kind: 'image'; props: Record<string, ImageProp> };

/** What to do with one node of the tree on a hit. `null` leaves it to React. */
export type Plan =
  | null
  /** Replace it, if it still goes by this label. */
  | { kind: 'stored'; label: string; shape: Shape }
  /** An array with a hole in it. */
  | { kind: 'list'; items: Plan[] }
  /** An element with a hole beneath it. A component runs for real. */
  | { kind: 'open'; label: string; ids: number[]; child: Plan };

export function join(parts: Part[], ids: string[], values: readonly TemplateValue[]): string {
  let text = '';
  for (const part of parts) {
    if (typeof part === 'string') text += part;
    else if (typeof part === 'number') text += ids[part];
    else text += writeValue(values[part[0]] ?? '', part[1]);
  }
  return text;
}

/** The leaves of a shape that hold text, in the order of the document. */
export function* textsOfShape(shape: Shape): Generator<Part[]> {
  if (shape === null) return;
  if (Array.isArray(shape)) {
    for (const item of shape) yield* textsOfShape(item);
  } else if (shape.kind === 'ids') {
    yield* textsOfShape(shape.child);
  } else if (shape.kind === 'image') {
    yield* Object.values(shape.props).filter((prop) => Array.isArray(prop));
  } else {
    yield shape.parts;
    if (shape.kind === 'markup') yield* textsOfShape(shape.inner);
  }
}

export function* textsOfPlan(plan: Plan): Generator<Part[]> {
  if (plan === null) return;
  if (plan.kind === 'stored') yield* textsOfShape(plan.shape);
  else if (plan.kind === 'open') yield* textsOfPlan(plan.child);
  else for (const item of plan.items) yield* textsOfPlan(item);
}

export function holds(shape: Shape, kind: 'image' | 'ids'): boolean {
  if (shape === null) return false;
  if (Array.isArray(shape)) return shape.some((item) => holds(item, kind));
  if (shape.kind === kind) return true;
  if (shape.kind === 'ids') return holds(shape.child, kind);
  return shape.kind === 'markup' && holds(shape.inner, kind);
}

/** Whether it may add to what React hoists, or a library collects, in the order of rendering. */
export function isOrderSensitive(plan: Plan): boolean {
  return plan?.kind !== 'stored' || holds(plan.shape, 'image');
}
