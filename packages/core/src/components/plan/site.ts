// What `deep` adds to an entry. It stays in this process, and holds nothing of any request.
import type { ContextUse } from '../adapters/adapter';
import type { NodePath } from '../pattern/paths';
import type { Pattern } from '../pattern/pattern';
import type { Plan } from './plan';

/** A context, and the key that it must have. */
export interface Read {
  use: ContextUse;
  key: string;
}

/** What a style sheet must hold under a name. */
export interface Need {
  use: ContextUse;
  name: string;
  found: string | null;
}

/** What is known of one component function: in how many other requests it came out the same. */
export class Standing {
  proofs = 0;
  /** The last request that was to compare it, and the last that found it equal. */
  claimedBy = 0;
  provenBy = 0;
  hasPassedIdTrials = false;
}

/** A plan that is not served until the components that it skips have proven themselves. */
export interface Probationer {
  plan: Plan;
  unproven: Standing[] | undefined;
  /** The request that recorded it. */
  request: number;
}

/** One thing that a site has returned, and what to render for it. */
export interface Variant extends Probationer {
  pattern: Pattern;
  reads: Read[];
  needs: Need[];
  /** What it saves, in host elements, not counting the sites in it. */
  gain: number;
}

/** What calling a site and matching it costs, in host elements. */
export const SITE_COST = 3;

/** Past this, a component's further places learn for themselves alone. */
const MAX_PLACES = 512;

/** Where a site lies in a cached component. Its sites in all entries learn together what varies. */
export class SitePlace {
  /** In what the site returns, the nodes and props that seldom repeat. */
  readonly varying = new Map<string, NodePath>();
  private readonly inner = new Map<string, SitePlace>();

  constructor(private readonly count = { places: 0 }) {}

  inside(label: string): SitePlace {
    const place = this.inner.get(label) ?? new SitePlace(this.count);
    if (this.inner.has(label) || this.count.places >= MAX_PLACES) return place;
    this.count.places += 1;
    this.inner.set(label, place);
    return place;
  }
}

/** A point at which a hit matches this request's elements against those it has seen there. */
export class Site {
  /** The latest to match comes first. */
  variants: Variant[] = [];
  widenings = 0;
  /** Uses in a row that matched no variant. */
  misses = 0;
  /** Recordings in a row that gave no variant. */
  failures = 0;
  /** It is left to React. */
  isOff = false;

  constructor(readonly place: SitePlace) {}

  turnOff(): void {
    this.isOff = true;
    this.variants = [];
  }
}

const MAX_ALIKE_VARIANTS = 16;
const MAX_VARIANTS = 64;

/** Whether a site with these variants, of which `alike` have the same reads, may take no more. */
export function isFull(variants: readonly Variant[], alike: readonly Variant[]): boolean {
  return alike.length >= MAX_ALIKE_VARIANTS || variants.length >= MAX_VARIANTS;
}
