import type { ReactNode } from 'react';
import type { Props } from '../cache/component-options';
import { interpose } from '../components/internals/interpose';
import {
  contextOf,
  isElement,
  typeKindOf,
  MAX_SEARCHED_ITEMS,
  inPlaceOf,
  type AnyContext,
  type Element,
} from '../components/internals/react';
import * as hostRules from '../components/internals/host-rules';
import { addsGooberClass } from '../components/internals/module-state';
import { providesSheet } from '../components/internals/style-sheets';
import { CALL_COST } from '../components/cost';
import type { Sample } from './sample';
import { OUTSIDE, Span } from './span';
import { TimedComponent } from './timed-component';

// Past these, the rest of a tree is left to React. They bound a sample's memory and stack.
const MAX_COMPONENTS = 50_000;
const MAX_DEPTH = 400;

/** Where a node lies in the sampled tree. */
interface Place {
  span: Span;
  hosts: hostRules.HostScope;
  /** For each context that is provided above, the depth of the span that holds its provider. */
  providers: ReadonlyMap<AnyContext, number>;
  selectDepth: number;
  /** That of the component that returned it. */
  level: number;
  /** It is part of a component that is cached already, and not of one of its slots. */
  isInCached: boolean;
}

function elementsIn(value: unknown, depth = 0): Element[] {
  if (isElement(value)) return [value];
  if (!Array.isArray(value) || depth > 2 || value.length > MAX_SEARCHED_ITEMS) return [];
  // A long array of data is not searched to its end.
  const first: unknown = value.find((item) => typeof item === 'object' && item !== null);
  if (!isElement(first) && !Array.isArray(first)) return [];
  return value.flatMap((item) => elementsIn(item, depth + 1));
}

/** Walks a tree as React comes to render it, and puts a timer in each component's place. */
export class Walker {
  constructor(private readonly sample: Sample) {}

  start(node: ReactNode): ReactNode {
    return this.walk(node, {
      span: this.sample.root,
      hosts: hostRules.OUTERMOST_SCOPE,
      providers: new Map(),
      selectDepth: OUTSIDE,
      level: 0,
      isInCached: false,
    });
  }

  /** `depth` counts the steps since the last component. */
  private walk(node: ReactNode, place: Place, depth = 0): ReactNode {
    if (typeof node === 'string' || typeof node === 'number') {
      place.span.addText(node);
      return node;
    }
    if (typeof node !== 'object' || node === null) return node;
    const isWithinLimits = depth + place.span.depth < MAX_DEPTH;
    if (isWithinLimits && Array.isArray(node)) {
      const items = node.map((item: ReactNode) => this.walk(item, place, depth + 1));
      if (items.every((item, index) => item === node[index])) return node;
      place.span.branches += items.length;
      return items;
    }
    if (isWithinLimits && isElement(node)) {
      return this.walkElement(node, this.enterSlot(node, place), depth + 1);
    }
    new Span('', place.span).stayLive('unknown-type');
    return node;
  }

  private enterSlot(element: Element, place: Place): Place {
    const receiver = this.sample.passed.get(element);
    if (!receiver) return place;
    this.sample.passed.delete(element);
    const span = new Span(element.type, place.span).stayLive('slot', receiver.depth - 1);
    return { ...place, span, isInCached: receiver.isInCached };
  }

  private walkElement(element: Element, place: Place, depth: number): ReactNode {
    const { type } = element;
    const kind = typeKindOf(type);
    const { span: maker } = place;
    if (addsGooberClass(element.props, maker.element?.props)) maker.stayLive('global-sheet');
    if (kind === 'host') return this.walkHost(element, place, depth);
    if (kind === 'fragment') return this.walkChildren(element, place, depth);
    if (kind === 'provider') {
      const span = new Span(type, place.span);
      span.provided = { value: element.props.value };
      if (providesSheet(element, maker.reads)) span.stayLive('style-sheet');
      const providers = new Map(place.providers).set(contextOf(type), place.span.depth);
      return this.walkChildren(element, { ...place, span, providers }, depth);
    }
    if (kind !== 'suspense' && kind !== 'unknown') return this.walkComponent(element, place, depth);

    const span = new Span(type, place.span).stayLive(kind === 'suspense' ? kind : 'unknown-type');
    const isBuiltIn = typeof type === 'symbol';
    return isBuiltIn ? this.walkChildren(element, { ...place, span }, depth) : element;
  }

  private walkChildren(element: Element, place: Place, depth: number): Element {
    const original = element.props.children as ReactNode;
    const children = this.walk(original, place, depth);
    if (children === original) return element;
    place.span.branches += 1;
    return inPlaceOf(element, element.type, { ...element.props, children });
  }

  private walkHost(element: Element, place: Place, depth: number): Element {
    const { props } = element;
    const tag = element.type as string;
    const cause = hostRules.holeCauseOf(tag, props, { ...place.hosts, select: undefined });
    const source = cause === 'option' ? place.selectDepth : OUTSIDE;
    const span = cause ? new Span(tag, place.span).stayLive(cause, source) : place.span;
    span.addHost(tag, props);
    this.sample.ids.noteHost(props);
    if (hostRules.takesOnlyText(tag)) return element;

    const hosts = hostRules.scopeInside(tag, props, place.hosts);
    const selectDepth = tag === 'select' ? span.depth : place.selectDepth;
    const isSame = span === place.span && hosts === place.hosts;
    const inside = isSame ? place : { ...place, span, hosts, selectDepth };
    return this.walkChildren(element, inside, depth);
  }

  private walkComponent(element: Element, place: Place, depth: number): Element {
    const { sample } = this;
    const span = new Span(element.type, place.span);
    span.weight = CALL_COST;
    span.isInCached = place.isInCached;
    span.level = place.level + depth;
    sample.components += 1;
    if (sample.components > MAX_COMPONENTS) {
      span.stayLive('unknown-type');
      return element;
    }
    if (!place.isInCached && typeKindOf(element.type) !== 'consumer') {
      span.element = element;
      span.slots = this.noteSlots(element.props, span);
    }
    const walkOutput = (output: ReactNode): ReactNode =>
      this.walk(output, {
        ...place,
        span,
        level: span.level,
        isInCached: place.isInCached || span.isCached,
      });
    return interpose(
      element,
      new TimedComponent(sample, span, element, place.providers, walkOutput),
    );
  }

  private noteSlots(props: Props, receiver: Span): string[] {
    const { passed } = this.sample;
    return Object.keys(props).filter((name) => {
      const elements = elementsIn(props[name]);
      for (const element of elements) if (!passed.has(element)) passed.set(element, receiver);
      return elements.length > 0;
    });
  }
}
