import { libraryDriverFor } from '../components/deep/drivers/libraries';
import type {
  AnyObject,
  ContextDriver,
  ContextUse,
  Log,
} from '../components/internals/context-driver';
import type { AnyContext, Element } from '../components/internals/react';
import type { ContextKeys } from '../components/key/context-keys';
import { isObject } from '../util/guards';
import { getOrAdd } from '../util/maps';
import type { Span, SpanRead } from './span';

/** The component whose own code is running. */
export interface Reader {
  span: Span;
  appElement: Element;
}

interface ContextValue {
  /** As it was when it was first read. Absent if the value is not plain data. */
  key: string | undefined;
  driver: ContextDriver | undefined;
  /** What components are given: the value, or its driver's stand-in. */
  shown: unknown;
  keysByUse: Map<ContextUse, string | undefined>;
}

/** The values of contexts that one sampled render reads, and the keys that they would have. */
export class SampledContexts {
  reader: Reader | undefined;
  private readonly values = new Map<AnyContext, Map<unknown, ContextValue>>();
  private readonly mutated = new Set<AnyContext>();

  constructor(private readonly contextKeys: ContextKeys) {}

  /** Notes a read, and gives the value that the component is to see. */
  read({ span, appElement }: Reader, context: AnyContext, value: unknown, source: number): unknown {
    const { driver, shown } = this.valueOf(context, value, source);
    const read = this.readOf(span, context, value, source);
    read.isIgnored = driver?.ignores?.(appElement) ?? false;
    return read.isIgnored ? value : shown;
  }

  /** Finds the values that were changed in place. Call it when the render has ended. */
  settle(): void {
    for (const [context, byValue] of this.values) {
      for (const [value, known] of byValue) {
        const { key } = known;
        if (key !== undefined && key !== this.plainKeyOf(context, value)) this.mutated.add(context);
        // A context may have been found to be a theme only after it was read.
        known.driver ??= this.driverFor(context, value);
      }
    }
  }

  isMutated(context: AnyContext): boolean {
    return this.mutated.has(context) || this.contextKeys.mutated.has(context);
  }

  /** `undefined` if the read would keep its component live. */
  keyOf(read: SpanRead, isDeep: boolean): string | undefined {
    const { context, value, source, fields } = read;
    if (isDeep && read.isIgnored) return '';
    if (read.isRefused || this.isMutated(context)) return undefined;
    const { key, driver, keysByUse } = this.valueOf(context, value, source);
    if (key !== undefined || !driver) return key;
    if (!isDeep && !this.contextKeys.optionFor(context)) return undefined;
    const use = this.contextKeys.useOf(context, driver, fields);
    if (!keysByUse.has(use)) keysByUse.set(use, this.contextKeys.keyOfValue(use, value));
    return keysByUse.get(use);
  }

  private readOf(span: Span, context: AnyContext, value: unknown, source: number): SpanRead {
    const known = span.reads.find((read) => read.context === context);
    if (known) return known;
    const { key } = this.valueOf(context, value, source);
    const read = { context, value, key, source, fields: [], isIgnored: false, isRefused: false };
    span.reads.push(read);
    return read;
  }

  private valueOf(context: AnyContext, value: unknown, source: number): ContextValue {
    const byValue = getOrAdd(this.values, context, () => new Map());
    return getOrAdd(byValue, value, () => {
      const key = this.plainKeyOf(context, value);
      const driver = this.driverFor(context, value);
      // An app may clone plain data, which a proxy does not allow. A style sheet's stand-in has the
      // library compile its rules again, which would spoil the times.
      const standIn = key === undefined && !driver?.apply ? driver?.standIn : undefined;
      const shown = standIn?.(value as AnyObject, this.logOf(context, value, source)) ?? value;
      return { key, driver, shown, keysByUse: new Map() };
    });
  }

  private plainKeyOf(context: AnyContext, value: unknown): string | undefined {
    const isByFields = this.contextKeys.optionFor(context)?.driver && isObject(value);
    return isByFields ? undefined : this.contextKeys.keyOfValue({ context }, value);
  }

  private driverFor(context: AnyContext, value: unknown): ContextDriver | undefined {
    const option = this.contextKeys.optionFor(context);
    if (!option) return libraryDriverFor(context, value);
    return isObject(value) ? option.driver : undefined;
  }

  private logOf(context: AnyContext, value: unknown, source: number): Log {
    const reader = (): Reader | undefined => this.reader;
    // The component may have got the stand-in through its props.
    const update = (change: (read: SpanRead) => void): void => {
      if (this.reader) change(this.readOf(this.reader.span, context, value, source));
    };
    return {
      get element() {
        return reader()?.appElement;
      },
      isTrial: false,
      read: (field) => update(({ fields }) => fields.includes(field) || fields.push(field)),
      refuse: () => update((read) => (read.isRefused = true)),
      // Only the stand-ins of style sheets call these.
      write() {},
      need() {},
      expect() {},
    };
  }
}
