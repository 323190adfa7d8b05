import type { ReactNode } from 'react';
import type { HoleCause } from '../telemetry/reasons';
import { nameAsOwner, placeOf } from '../components/internals/places';
import { nameOf, type AnyContext, type Element } from '../components/internals/react';
import type { Props } from '../cache/component-options';
import { ATTRIBUTE_COST, CHARACTER_COST, TEXT_COST } from '../components/cost';

/** The depth of what lies outside every component. */
export const OUTSIDE = -1;

/**
 * Whether a hole or a context matters depends on where `cached()` would go: it does for the
 * components that are deeper than `source`, the depth of the provider, `select` or slot's owner.
 */
interface Sourced {
  source: number;
}

export interface Hole extends Sourced {
  cause: HoleCause;
}

export interface SpanRead extends Sourced {
  context: AnyContext;
  /** Absent if the value is not plain data. */
  key: string | undefined;
  /** It is held only while the sample is. */
  value: unknown;
  /** What the value's driver has seen: the fields that were read, */
  fields: string[];
  /** that the markup cannot depend on it, */
  isIgnored: boolean;
  /** or that the component took something which has no key. */
  isRefused: boolean;
}

/** A component, provider or would-be hole of a sampled render. It lasts until that render ends. */
export class Span {
  readonly children: Span[] = [];
  readonly holes: Hole[] = [];
  readonly reads: SpanRead[] = [];
  readonly depth: number;
  /** A component's depth as the tracer counts it, with each array and element on the way. */
  level = 0;
  /** Time in the component's own code. */
  ms = 0;
  /** How much React has to write for it, leaving out its children. An element is 1. */
  weight = 0;
  /** The part of `weight` that is characters. In a stream, a hit has to encode them all again. */
  characterWeight = 0;
  /** The nodes of its output that hold a component, and their siblings. */
  branches = 0;
  /** Set on a component that could be cached. */
  element: Element | undefined;
  /** What it returned. */
  output: ReactNode;
  /** It has text, or an element other than `<style>`. */
  hasMarkup = false;
  /** One of its `useId` values is in no attribute, which only `deep` can tell to be harmless. */
  hasUnusedId = false;
  /** The props of `element` that hold elements. */
  slots: readonly string[] = [];
  /** It is a `cached()` component. */
  isCached = false;
  /** It lies inside one. */
  isInCached = false;
  /** Set on a provider. */
  provided: { value: unknown } | undefined;

  constructor(
    /** The element type, for its name. */
    readonly type: unknown,
    readonly parent?: Span,
  ) {
    this.depth = parent ? parent.depth + 1 : 0;
    parent?.children.push(this);
  }

  get where(): string {
    return placeOf(`<${nameOf(this.type)}>`, this.owner);
  }

  private get owner(): string | undefined {
    const { parent } = this;
    return (parent?.element && nameAsOwner(parent.type)) ?? parent?.owner;
  }

  stayLive(cause: HoleCause, source = OUTSIDE): this {
    this.holes.push({ cause, source });
    return this;
  }

  addText(text: string | number): void {
    this.hasMarkup = true;
    this.weight += TEXT_COST;
    this.addCharacters(text);
  }

  /** Adds a host element without its children. */
  addHost(tag: string, props: Props): void {
    this.hasMarkup ||= tag !== 'style';
    this.weight += 1;
    for (const name in props) {
      const value = props[name];
      if (name === 'children' || value == null) continue;
      this.weight += ATTRIBUTE_COST * (name === 'style' ? 1 + Object.keys(value).length : 1);
      this.addCharacters(value);
    }
  }

  private addCharacters(text: unknown): void {
    const weight = typeof text === 'string' ? text.length * CHARACTER_COST : 0;
    this.weight += weight;
    this.characterWeight += weight;
  }
}

/** A use of a component, where `cached()` could go. */
export type Use = Span & { element: Element };
