import { LRUCache } from 'lru-cache';
import { digest } from '../../../keys/key-of';
import { stringBytes } from '../../../util/strings';
import type { ContextUse, Write } from '../../internals/context-driver';
import type { Effects, Shape, TagPlace } from '../../plan/plan';

const MAX_SHARED_BYTES = 4 * 1024 * 1024;
/** An op's objects and arrays, and its slots in the table. */
const OP_OVERHEAD_BYTES = 400;

/** The entries of one component have much the same styles, so equal ops are one object. */
const sharedOps = new LRUCache<string, object>({ maxSize: MAX_SHARED_BYTES });

/** Gathers the writes of one variant to style sheets, in their order. */
export class EffectList {
  /** A live part has come before, so that further effects must wait for React. */
  isLate = false;
  private count = 0;
  private readonly done = new Set<string>();
  /** What is done at once, up to the next live part. */
  private batch: Effects[] | undefined;
  private isBatchPlaced = false;

  noteLivePart(): void {
    this.isLate = true;
    this.batch = undefined;
    this.isBatchPlaced = false;
  }

  /** Gives the place of the write's tag, or `null` if the write would change nothing. */
  add(use: ContextUse, { op, isIdempotent }: Write, sheet: number): TagPlace | null {
    const json = JSON.stringify(op);
    const id = digest(json);
    if (isIdempotent && this.done.has(sheet + id)) return null;
    this.done.add(sheet + id);

    const batch = (this.batch ??= []);
    if (batch.at(-1)?.use !== use) batch.push({ use, ops: [], first: this.count, ownBytes: 0 });
    const effects = batch.at(-1) as Effects;
    let shared = sharedOps.get(id);
    if (!shared) {
      const size = OP_OVERHEAD_BYTES + stringBytes(json);
      sharedOps.set(id, (shared = JSON.parse(json) as object), { size });
      effects.ownBytes += size;
    }
    effects.ops.push(shared);
    return { kind: 'tag', write: this.count++ };
  }

  /** Call it after `add`. If that has begun a batch, the batch is done before `build`'s shape. */
  before(build: () => Shape): Shape {
    const { batch: effects, isLate } = this;
    if (!effects || this.isBatchPlaced) return build();
    this.isBatchPlaced = true;
    return { kind: 'effects', effects, isLate, child: build() };
  }
}
