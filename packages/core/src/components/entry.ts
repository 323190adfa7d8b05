import type { Engine } from '../cache/engine';
import type { Entry, EntryMeta } from '../model/entry';
import { digest } from '../model/keys';
import { detach, stringBytes } from '../model/strings';
import type { Blank, Plan } from './plan';

/** What a recording yields, in both tiers. */
export interface Stored {
  plan: Plan;
  /** Each place that a template value goes. */
  blanks: Blank[];
  /** How many elements a hit does not have to render. */
  weight: number;
  /** False if a hit still renders nearly everything. */
  savesWork: boolean;
  /** What one of its elements took to render. */
  msPerElement: number;
}

export interface ComponentEntry extends Entry, Stored {
  /** All of the entry, when it is one element with nothing to fill in. */
  markup: string | undefined;
  /** The whole key, when it is filed under a sample of it. */
  longKey: string | undefined;
}

const LONGEST_WHOLE_KEY = 1024;
const SAMPLE_SIZE = 64;
const OBJECT_BYTES = 48;
const FIELD_BYTES = 8;

/** Comparing a long key costs a small share of hashing it. So it is filed under a sample. */
function sampleOf(key: string): string {
  const step = Math.floor(key.length / SAMPLE_SIZE);
  let sum = 0;
  for (let at = key.length - 1; at > 0; at -= step) sum = (sum * 31 + key.charCodeAt(at)) | 0;
  return `<~${key.length}:${sum}:${key.slice(0, SAMPLE_SIZE)}`;
}

/** Where the entry for `key` is, or would go. */
export function addressOf(engine: Engine, key: string): string {
  if (key.length <= LONGEST_WHOLE_KEY) return key;
  const sample = sampleOf(key);
  const occupant = engine.memory.peek(sample) as ComponentEntry | undefined;
  return !occupant || occupant.longKey === key ? sample : `<~${digest(key)}`;
}

export function findEntry(engine: Engine, key: string): ComponentEntry | undefined {
  return engine.memory.get(addressOf(engine, key)) as ComponentEntry | undefined;
}

function bytesOf(value: unknown): number {
  if (typeof value === 'string') return stringBytes(value);
  if (typeof value !== 'object' || value === null) return 0;
  let bytes = OBJECT_BYTES;
  for (const field of Object.values(value)) bytes += FIELD_BYTES + bytesOf(field);
  return bytes;
}

function constantMarkup(plan: Plan): string | undefined {
  if (plan?.kind !== 'stored' || Array.isArray(plan.shape)) return undefined;
  if (plan.shape?.kind !== 'markup' || plan.shape.inner !== null) return undefined;
  const [first, second] = plan.shape.parts;
  return typeof first === 'string' && second === undefined ? first : undefined;
}

/** Stores in this process, and says whether the cache took it. */
export function keepEntry(engine: Engine, key: string, meta: EntryMeta, stored: Stored): boolean {
  const longKey = key.length > LONGEST_WHOLE_KEY ? detach(key) : undefined;
  const entry: ComponentEntry = {
    layer: 'component',
    name: meta.name,
    date: meta.date,
    expiresAt: meta.expiresAt,
    tags: meta.tags,
    bytes: bytesOf(stored) + bytesOf(longKey),
    plan: stored.plan,
    blanks: stored.blanks,
    weight: stored.weight,
    savesWork: stored.savesWork,
    msPerElement: stored.msPerElement,
    markup: constantMarkup(stored.plan),
    longKey,
  };
  return engine.keep(addressOf(engine, key), entry);
}
