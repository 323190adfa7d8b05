// What `deep` adds to an entry. It stays in this process, and holds nothing of any request.
import type { ContextUse } from '../internals/context-driver';
import type { NodePath } from '../deep/pattern/paths';

/** A context, and the key that it must have. */
export interface Read {
  use: ContextUse;
  key: string;
}

/** What a style sheet must hold under a name. */
export interface SheetRequirement {
  use: ContextUse;
  name: string;
  found: string | null;
}

/** What is known of one component function: in how many other requests it came out the same. */
export class ProofCount {
  proofs = 0;
  /** The last request that was to compare it, and the last that found it equal. */
  claimedBy = 0;
  provenBy = 0;
  hasPassedIdTrials = false;
}

/** Past this, a component's further places learn for themselves alone. */
const MAX_PLACES = 512;

/** Where a site lies in a cached component. Its sites in all entries learn together what varies. */
export class SitePlace {
  /** In what the site returns, the nodes and props that seldom repeat. */
  readonly varying = new Map<string, NodePath>();
  private readonly inner = new Map<string, SitePlace>();

  /** `owner` names the component that holds what the site returns, for messages. */
  constructor(
    readonly owner?: string,
    private readonly count = { places: 0 },
  ) {}

  inside(label: string, owner: string | undefined): SitePlace {
    const place = this.inner.get(label) ?? new SitePlace(owner, this.count);
    if (this.inner.has(label) || this.count.places >= MAX_PLACES) return place;
    this.count.places += 1;
    this.inner.set(label, place);
    return place;
  }
}

export const MAX_ALIKE_VARIANTS = 16;
const MAX_VARIANTS = 64;

/** Whether a site with these variants, of which `alike` have the same reads, may take no more. */
export function isFull(variants: readonly unknown[], alike: readonly unknown[]): boolean {
  return alike.length >= MAX_ALIKE_VARIANTS || variants.length >= MAX_VARIANTS;
}
