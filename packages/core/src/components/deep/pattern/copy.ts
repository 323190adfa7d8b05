import { types } from 'node:util';
import { classOf, isRestored, type Classes } from '../../../keys/classes';
import { hidesData } from '../../../keys/hidden-data';
import { PATTERN_OBJECT_COST, PATTERN_TOKEN_COST } from '../../cost';
import { nameOfNoOp } from '../../internals/handlers';
import { IS_REACT_18, isElement, typeKindOf, type Element } from '../../internals/react';
import { serialOf } from '../../internals/serials';
import * as token from './pattern';

/** Ends a walk through data that holds itself. */
const MAX_DEPTH = 64;

/** That is about 2,000 rows of ten fields. A larger element is not skipped whole, though its parts may be. */
const MAX_OUTPUT_TOKENS = 50_000;

/** Why a value cannot be described: it may hold more than shows, or it is too large. */
export type CopyFault = 'props' | 'large-props';

export interface CopyOptions {
  maxTokens: number;
  /** Whether it matters which of the objects are one and the same. */
  tellsAliases: boolean;
  classes?: Classes;
  /** Whether nobody can call this function, or look inside this element, unnoticed. */
  isSpy?(value: object): boolean;
}

export interface Copy {
  pattern: token.Pattern;
  /** The serials of the plain functions in it, which it tells apart by identity alone. */
  functions: number[];
  /** What it takes to match a value against it, in host elements. */
  readonly cost: number;
  /** If it is set, the pattern is unfinished. */
  fault?: CopyFault;
}

export function kindOfRef(element: Element): string | undefined {
  return IS_REACT_18 && element.ref ? typeof element.ref : undefined;
}

class Copier implements Copy {
  readonly pattern: unknown[] = [];
  readonly functions: number[] = [];
  fault?: CopyFault;
  /** The objects that were met, each with its number. */
  private met: Map<object, number> | undefined;

  constructor(private readonly options: CopyOptions) {}

  get cost(): number {
    return this.pattern.length * PATTERN_TOKEN_COST + (this.met?.size ?? 0) * PATTERN_OBJECT_COST;
  }

  /** Says whether `value` can be described. */
  add(value: unknown, depth: number, isChildren: boolean): boolean {
    if (depth > MAX_DEPTH || this.pattern.length > this.options.maxTokens) return false;
    if (typeof value === 'function') return this.addFunction(value);
    if (typeof value !== 'object' || value === null) return this.push(value);
    if (types.isProxy(value)) return this.options.isSpy?.(value) === true && this.push(token.SLOT);
    if (isElement(value)) return this.addElement(value, depth + 1);
    if (isChildren && Array.isArray(value)) return this.addItems(token.CHILDREN, value, depth + 1);
    if ('$$typeof' in value) {
      return typeKindOf(value) !== 'unknown' && this.push(token.IDENTITY, serialOf(value));
    }
    return this.addData(value, depth + 1);
  }

  private push(...tokens: unknown[]): true {
    this.pattern.push(...tokens);
    return true;
  }

  private addFunction(value: object): true {
    if (this.options.isSpy?.(value)) return this.push(token.HANDLER);
    const noOp = this.options.isSpy && nameOfNoOp(value);
    if (noOp !== undefined) return this.push(token.NO_OP, noOp);
    const serial = serialOf(value);
    this.functions.push(serial);
    return this.push(token.IDENTITY, serial);
  }

  private addElement(element: Element, depth: number): boolean {
    if (typeKindOf(element.type) === 'unknown') return false;
    this.push(token.ELEMENT, token.tokenOfType(element.type), element.key, kindOfRef(element));
    return this.addFields(element.props, depth, true);
  }

  private addData(value: object, depth: number): boolean {
    const kind = token.tokenOfObject(value);
    if (kind !== undefined && hidesData(value)) return false;
    if (this.options.tellsAliases) {
      const met = (this.met ??= new Map<object, number>());
      if (met.has(value)) return this.push(token.SAME, met.get(value));
      met.set(value, met.size);
    }
    if (kind === undefined) return this.addInstance(value, depth);
    if (kind === token.DATE) return this.push(kind, (value as Date).getTime());
    if (kind === token.ARRAY) return this.addItems(kind, value as unknown[], depth);
    return this.push(kind) && this.addFields(value, depth, false);
  }

  private addInstance(value: object, depth: number): boolean {
    const listed = this.options.classes && classOf(value, this.options.classes);
    if (!listed) return false;
    const data = listed.encode(value);
    this.push(token.INSTANCE, listed);
    return this.add(data, depth, false) && isRestored(value, listed.decode(data), listed);
  }

  private addItems(kind: symbol, items: unknown[], depth: number): boolean {
    this.push(kind, items.length);
    for (const item of items) {
      if (!this.add(item, depth, kind === token.CHILDREN)) return false;
    }
    return true;
  }

  private addFields(fields: object, depth: number, areProps: boolean): boolean {
    const entries = Object.entries(fields);
    this.push(entries.length);
    for (const [name, value] of entries) {
      this.push(name);
      if (!this.add(value, depth, areProps && name === 'children')) return false;
    }
    return true;
  }
}

/** Describes `value` as it is now. */
export function copy(value: unknown, options: CopyOptions): Copy {
  const copier = new Copier(options);
  try {
    if (copier.add(value, 0, false)) return copier;
  } catch {
    // A getter or a class of the app's has thrown.
  }
  copier.fault = copier.pattern.length > options.maxTokens ? 'large-props' : 'props';
  return copier;
}

/** Describes a node that a component has returned, whose handlers are spies. */
export function copyOutput(
  node: unknown,
  isSpy: (value: object) => boolean,
  classes: Classes,
): Copy {
  return copy(node, { maxTokens: MAX_OUTPUT_TOKENS, tellsAliases: true, isSpy, classes });
}
