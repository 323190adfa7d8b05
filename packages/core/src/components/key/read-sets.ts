import type { NamedUse } from '../plan/entry';
import type { ContextUse } from '../internals/context-driver';
import { serialOf } from '../internals/serials';
import type { ContextKeys } from './context-keys';

/** A lookup tries each set, so their number is bounded. */
const MAX_READ_SETS = 16;

/** The contexts that one recording read. Their values join its key, as `Vary` does in HTTP. */
export interface ReadSet {
  uses: readonly ContextUse[];
  /** Joins the key in this process. It is empty for the empty set. */
  prefix: string;
  /** Absent if a context has no name, and so no identity in another process. */
  named: NamedUse[] | undefined;
}

/** The different sets of contexts that recordings of one component have read. */
export class ReadSets {
  readonly all: ReadSet[] = [];
  private readonly bySignature = new Map<string, ReadSet>();

  constructor(private readonly keys: ContextKeys) {}

  /** `undefined` when there are too many. */
  intern(uses: readonly ContextUse[]): ReadSet | undefined {
    const described = uses.map((use) => ({ use, label: this.labelOf(use) }));
    described.sort((a, b) => (a.label < b.label ? -1 : 1));
    const signature = described.map(({ label }) => label).join();
    const known = this.bySignature.get(signature);
    if (known || this.all.length >= MAX_READ_SETS) return known;

    const sorted = described.map(({ use }) => use);
    const prefix = uses.length === 0 ? '' : `|${this.all.length}|`;
    const set: ReadSet = { uses: sorted, prefix, named: this.namesOf(sorted) };
    this.bySignature.set(signature, set);
    this.all.push(set);
    return set;
  }

  /** Learns a set from the shared tier. */
  internNamed(named: readonly NamedUse[]): ReadSet | undefined {
    const uses: ContextUse[] = [];
    for (const [name, fields] of named) {
      const context = this.keys.contextNamed(name);
      if (!context) return undefined;
      const driver = fields && this.keys.optionFor(context)?.driver;
      if (fields && !driver) return undefined;
      uses.push(this.keys.useOf(context, driver, fields));
    }
    return this.intern(uses);
  }

  private labelOf({ context, driver, fields }: ContextUse): string {
    const name = this.keys.optionFor(context)?.name;
    const identity = name ?? [serialOf(context), driver && serialOf(driver)];
    return JSON.stringify([identity, fields]);
  }

  private namesOf(uses: readonly ContextUse[]): NamedUse[] | undefined {
    const named: NamedUse[] = [];
    for (const { context, fields } of uses) {
      const name = this.keys.optionFor(context)?.name;
      if (name === undefined) return undefined;
      named.push(fields ? [name, [...fields]] : [name]);
    }
    return named;
  }
}
