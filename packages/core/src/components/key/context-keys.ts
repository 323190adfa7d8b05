import type { Props, ReactContextOption } from '../../cache/component-options';
import { digest, keyOf } from '../../keys/key-of';
import type { AnyContext } from '../internals/react';

export interface ContextOption extends ReactContextOption {
  /**
   * For adapters, in place of `select`: key on just the fields of the value that a recording read.
   * A component that calls one of its functions, or reads a field that is not plain data, is a hole.
   */
  byFields?: boolean;
  /** With `byFields`: true if this reader takes the field but its markup cannot depend on it. */
  ignoresRead?(field: string, reader: { type: unknown; props: Props }): boolean;
}

/** Past this length a value's key is a digest, and is made once in each render. */
const LONG_CONTEXT_KEY = 512;

export function isDigest(key: string | undefined): key is string {
  return key?.startsWith('~') ?? false;
}

/** One context that a recording read. */
export interface ContextUse {
  context: AnyContext;
  fields: readonly string[] | undefined;
}

/** Stands in a key for a field that holds a function. */
const FUNCTION_FIELD = new Map([['function', true]]);

/** How the values of React contexts join keys, for one cache. */
export class ContextKeys {
  private readonly options = new Map<object, ContextOption>();
  private readonly serials = new WeakMap<object, number>();
  private serial = 0;
  /** Contexts whose value was seen to change in place during a render. */
  readonly mutated = new WeakSet<object>();

  /** The first option for a context wins, so the app's own come before an adapter's. */
  register(options: readonly ContextOption[]): void {
    for (const option of options) {
      if (!this.options.has(option.context)) this.options.set(option.context, option);
    }
  }

  optionFor(context: AnyContext): ContextOption | undefined {
    return this.options.get(context);
  }

  contextNamed(name: string): AnyContext | undefined {
    const option = [...this.options.values()].find((each) => each.name === name);
    return option?.context as AnyContext | undefined;
  }

  /** Identifies a context in this process. */
  serialOf(context: AnyContext): number {
    if (!this.serials.has(context)) this.serials.set(context, (this.serial += 1));
    return this.serials.get(context) ?? 0;
  }

  /** `undefined` if the value cannot be keyed. */
  keyOfValue({ context, fields }: ContextUse, value: unknown): string | undefined {
    if (this.mutated.has(context)) return undefined;
    let key;
    try {
      key = keyOf(this.dataOf(context, fields, value));
    } catch {
      // The app's `select` met a value that it did not expect, such as the context's default.
      return undefined;
    }
    if (typeof key !== 'string') return undefined;
    return key.length > LONG_CONTEXT_KEY ? `~${digest(key)}` : key;
  }

  private dataOf(context: AnyContext, fields: ContextUse['fields'], value: unknown): unknown {
    if (fields && typeof value === 'object' && value !== null) {
      const held = fields.map((field) => (value as Record<string, unknown>)[field]);
      return held.map((each) => (typeof each === 'function' ? FUNCTION_FIELD : each));
    }
    const option = this.options.get(context);
    return option?.select ? option.select(value) : value;
  }
}
