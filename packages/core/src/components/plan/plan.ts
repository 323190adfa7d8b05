// What an entry holds: no element, prop or closure of one visitor can reach another. Without the
// kinds that only `deep` makes, it is JSON.
import { BackOff } from '../admission/back-off';
import type { ContextUse } from '../internals/context-driver';
import type { NodePath } from '../deep/pattern/paths';
import type { Pattern } from '../deep/pattern/pattern';
import type { Blank } from './positions';
import type { SheetRequirement, Read, SitePlace, ProofCount } from './site';

/** Where the nth write to a style sheet puts a `<style>`, if this request has not had it yet. */
export interface TagPlace {
  kind: 'tag';
  write: number;
}

/** Literal text, the nth of the entry's `useId` values, a template value, or a style tag. */
export type Part = string | number | Blank | TagPlace;

export type ImageProp = string | number | boolean | Part[];

/** Writes to one style sheet, in their order. They are numbered from `first` on. */
export interface Effects {
  use: ContextUse;
  ops: unknown[];
  first: number;
  /** The size of the ops that no other entry had. */
  ownBytes: number;
}

/** One host element. `inner` holds only the id callers and eager images inside it. */
export interface MarkupShape {
  kind: 'markup';
  parts: Part[];
  inner: Shape;
}

/** What stands for a subtree that is skipped. Arrays keep their length where ids depend on it. */
export type Shape =
  | null
  | Shape[]
  /** Text outside any host element. React writes it, and so the separators around it. */
  | { kind: 'text'; parts: Part[] }
  | MarkupShape
  /** A component that called `useId` once for each of `ids`. */
  | { kind: 'ids'; ids: number[]; child: Shape }
  /** An image that React preloads when it renders it. */
  | { kind: 'image'; props: Record<string, ImageProp> }
  | DeepShape;

type DeepShape =
  /** Outside any host element. React writes it. */
  | TagPlace
  /** All up to the next live part. If one came before, they are late, and wait for React. */
  | { kind: 'effects'; effects: Effects[]; isLate: boolean; child: Shape }
  /** A host element with a live child inside. */
  | { kind: 'host'; tag: string; props: object; child: Shape }
  /** An element with a live part, which the skipped one takes in its props and renders as it is. */
  | { kind: 'live-child'; path: NodePath; plan: Plan };

/**
 * What to do with one node of the tree on a hit. `null` leaves it to React. A step applies only to
 * a node that still goes by its label. It has none where a pattern has vouched for the node.
 */
export type Plan =
  | null
  /** Replace it. */
  | { kind: 'stored'; label?: string; shape: Shape }
  /** An array with a live part in it. */
  | { kind: 'list'; items: Plan[] }
  /** An element with a live part beneath it. A component runs for real. */
  | { kind: 'open'; label?: string; ids: number[]; child: Plan }
  /** When React gets there, match the node, or what it returns if it `isCalled`. */
  | { kind: 'site'; site: MatchSite; isCalled: boolean };

/** A plan that is not served until the components that it skips have proven themselves. */
export interface Probationer {
  plan: Plan;
  unproven?: ProofCount[];
  /** The request that recorded it. */
  request: number;
}

/** One thing that a site has returned, and what to render for it. */
export interface SiteVariant extends Probationer {
  pattern: Pattern;
  reads: Read[];
  /** Which of the matched objects the contexts hold too. Absent if those hold none at all. */
  aliases?: string;
  needs: SheetRequirement[];
  /** What it saves, in host elements, not counting the sites in it. Absent if it skips nothing itself. */
  gain?: number;
}

const MAX_IDLE_USES = 32;
const IDLE_SAMPLE_PERIOD = 17;
/** After this many in a row a site is left to React, or it would use up each render's budget. */
const MAX_FAILURES = 8;

/** A point at which a hit matches this request's elements against those it has seen there. */
export class MatchSite {
  /** The latest to match comes first. */
  variants: SiteVariant[] = [];
  widenings = 0;
  /** Uses in a row that matched no variant. */
  misses = 0;
  /** Recordings in a row that gave no variant. */
  private failures = 0;
  /** It is left to React. */
  isOff = false;
  /** A reader that has only returned little, such as a spinner, may yet return more. */
  readonly backOff = new BackOff(MAX_IDLE_USES, IDLE_SAMPLE_PERIOD);

  constructor(readonly place: SitePlace) {}

  /** One that saves nothing comes last, so that it hides no other. */
  add(variant: SiteVariant): void {
    const { variants } = this;
    this.variants = variant.plan === null ? [...variants, variant] : [variant, ...variants];
    if (variant.plan !== null) this.backOff.reset();
  }

  noteRecording(hasFailed: boolean): void {
    this.failures = hasFailed ? this.failures + 1 : 0;
    if (this.failures >= MAX_FAILURES) this.turnOff();
  }

  turnOff(): void {
    this.isOff = true;
    this.variants = [];
  }
}
