import type { ReactContextOption, Props } from '../../cache/component-options';
import type { Classes } from '../../keys/classes';
import { abridge, keyOf, remembering } from '../../keys/key-of';
import { getOrAdd } from '../../util/maps';
import type { ContextDriver, ContextUse } from '../internals/context-driver';
import { isObject } from '../../util/guards';
import { UNKNOWN, view } from '../internals/view';
import type { AnyContext } from '../internals/react';
import { serialOf } from '../internals/serials';

/** True if this reader takes the field, but its markup cannot depend on it. */
type IgnoresRead = (field: string, reader: { type: unknown; props: Props }) => boolean;

/** Stands in a key for a field that holds a function. */
const FUNCTION_FIELD = new Map([['function', true]]);

/**
 * Keys on just the fields of a value that a recording read. A component that calls one of its
 * functions, or reads a field that is not plain data, is a reader. Its keys go to the store.
 */
function byFields(ignoresRead?: IgnoresRead): ContextDriver {
  return {
    matches: () => true,
    key(value, fields) {
      const held = fields.map((field) => value[field]);
      const key = keyOf(held.map((each) => (typeof each === 'function' ? FUNCTION_FIELD : each)));
      return typeof key === 'string' ? key : undefined;
    },
    standIn: (value, log) =>
      view(value, log, (field, held) => {
        if (log.element && ignoresRead?.(field, log.element)) return held;
        if (typeof held !== 'function' && typeof keyOf(held) !== 'string') return UNKNOWN;
        log.read(field);
        if (typeof held !== 'function') return held;
        return new Proxy(held, {
          apply(method, receiver, args) {
            log.refuse();
            return Reflect.apply(method, receiver, args);
          },
        });
      }),
  };
}

export interface ContextOption extends ReactContextOption {
  /** For frameworks, in place of `select`: key on just the fields that a recording read. */
  byFields?: boolean;
  ignoresRead?: IgnoresRead;
}

/** Past this length a value's key is a digest, and is made once in each render. */
const LONG_CONTEXT_KEY = 512;
/** Of one context. Further ones are keyed for each component that has them. */
const MAX_SHARED_USES = 64;

export function isDigest(key: string | undefined): key is string {
  return key?.startsWith('~') ?? false;
}

/** How the values of React contexts join keys, for one cache. */
export class ContextKeys {
  private readonly options = new Map<object, ContextOption & { driver?: ContextDriver }>();
  private readonly uses = new WeakMap<AnyContext, Map<string, ContextUse>>();
  /** Contexts whose value was seen to change in place during a render. */
  readonly mutated = new WeakSet<object>();

  constructor(readonly classes: Classes) {}

  /** The first option for a context wins, so the app's own come before a framework's. */
  register(options: readonly ContextOption[]): void {
    for (const option of options) {
      if (this.options.has(option.context)) continue;
      const driver = option.byFields ? byFields(option.ignoresRead) : undefined;
      this.options.set(option.context, { ...option, driver });
    }
  }

  optionFor(context: AnyContext): (ContextOption & { driver?: ContextDriver }) | undefined {
    return this.options.get(context);
  }

  contextNamed(name: string): AnyContext | undefined {
    const option = [...this.options.values()].find((each) => each.name === name);
    return option?.context as AnyContext | undefined;
  }

  /** Equal uses are one object, so that a render keys each only once. */
  useOf(context: AnyContext, driver?: ContextDriver, fields: Iterable<string> = []): ContextUse {
    const use = { context, driver, fields: driver && [...fields].sort() };
    const signature = driver ? JSON.stringify([serialOf(driver), use.fields]) : '';
    const known = getOrAdd(this.uses, context, () => new Map());
    if (!known.has(signature) && known.size < MAX_SHARED_USES) known.set(signature, use);
    return known.get(signature) ?? use;
  }

  /** `undefined` if the value cannot be keyed. The objects of plain data are added to `objects`. */
  keyOfValue(use: ContextUse, value: unknown, objects?: object[]): string | undefined {
    if (this.mutated.has(use.context)) return undefined;
    try {
      const key = this.wholeKeyOf(use, value, objects);
      return key !== undefined && key.length > LONG_CONTEXT_KEY ? abridge(key) : key;
    } catch {
      // `select` or a driver met a value that it did not expect, such as the context's default.
      return undefined;
    }
  }

  private wholeKeyOf(
    { context, driver, fields = [] }: ContextUse,
    value: unknown,
    objects: object[] | undefined,
  ): string | undefined {
    if (driver) {
      const fits = isObject(value) && driver.matches(context, value);
      return fits ? driver.key(value, fields) : undefined;
    }
    const option = this.options.get(context);
    const data = option?.select ? option.select(value) : value;
    const key = remembering(undefined, objects && [objects], () => keyOf(data, this.classes));
    return typeof key === 'string' ? key : undefined;
  }
}
