import type { Engine } from '../../cache/engine';
import type { Entry } from '../../cache/entry';
import type { Namespace } from '../../cache/namespace';
import { abridge } from '../../keys/key-of';
import type { Reason } from '../../telemetry/reasons';
import { detach, stringBytes } from '../../util/strings';
import { componentCodec } from './codec';
import type { ComponentEntry, ContextList } from './entry';
import { bytesOf } from './size';

const LONGEST_WHOLE_KEY = 1024;
const SAMPLE_SIZE = 64;

/** Comparing a long key costs a small share of hashing it. So it is filed under a sample. */
function sampleOf(key: string): string {
  const step = Math.floor(key.length / SAMPLE_SIZE);
  let sum = 0;
  for (let at = key.length - 1; at > 0; at -= step) sum = (sum * 31 + key.charCodeAt(at)) | 0;
  return `<~${key.length}:${sum}:${key.slice(0, SAMPLE_SIZE)}`;
}

/** Finds and files the entries of components, whose keys may be long. */
export class ComponentEntries {
  readonly namespace: Namespace<ComponentEntry | ContextList>;

  constructor(engine: Engine) {
    this.namespace = engine.namespace('component', componentCodec);
  }

  get(key: string): ComponentEntry | undefined {
    return this.namespace.get(this.shortKeyOf(key)) as ComponentEntry | undefined;
  }

  /** With a `sharedKey`, the entry goes to the store too. */
  put(key: string, entry: ComponentEntry, sharedKey: string | null = null): Reason | undefined {
    if (key.length > LONGEST_WHOLE_KEY) {
      entry.longKey = detach(key);
      entry.bytes += stringBytes(key);
    }
    return this.namespace.put(this.shortKeyOf(key), entry, sharedKey);
  }

  /** Whether `entry` is still the one under `key`. */
  holds(key: string, entry: ComponentEntry): boolean {
    return this.namespace.peek(this.shortKeyOf(key)) === entry;
  }

  /** Books an entry again after its sites have changed. It is lost if it no longer fits. */
  update(key: string, entry: ComponentEntry, change: Pick<Entry, 'tags' | 'expiresAt'>): void {
    const shortKey = this.shortKeyOf(key);
    this.namespace.drop(shortKey, null);
    Object.assign(entry, change);
    const keyBytes = entry.longKey === undefined ? 0 : stringBytes(entry.longKey);
    this.namespace.resize(shortKey, entry, bytesOf([entry.plan, entry.blanks]) + keyBytes);
  }

  drop(key: string, sharedKey: string | null = null): void {
    this.namespace.drop(this.shortKeyOf(key), sharedKey);
  }

  private shortKeyOf(key: string): string {
    if (key.length <= LONGEST_WHOLE_KEY) return key;
    const sample = sampleOf(key);
    const occupant = this.namespace.peek(sample) as ComponentEntry | undefined;
    return !occupant || occupant.longKey === key ? sample : `<${abridge(key)}`;
  }
}
