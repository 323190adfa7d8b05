import type { ReactNode } from 'react';
import { MARKER_TAG } from '../internals/own-elements';
import { makeElement, inPlaceOf, type Element } from '../internals/react';

/** Receives the markup that React writes inside its marker. */
export interface MarkupSink {
  markup: string | undefined;
}

/** Markup that takes its marker's place. A function is called when React has made the ids. */
export type Replacement = string | (() => string);

/**
 * An empty marker costs React least with its index in the tag and not in an attribute. React keeps
 * every tag name that it has seen, so only this many are made.
 */
const EMPTY_MARKERS = 1024;
const emptyMarkers: Element[] = [];

function emptyMarker(index: number): Element {
  // V8 interns a property name, and React's switch on the tag then compares only pointers.
  const [tag] = Object.keys({ [MARKER_TAG + index]: true });
  return makeElement(tag, {});
}

/**
 * The markers of one render. A marker is a host element that stands only for a host element, so
 * React's ids and the separators between texts stay as they would have been.
 */
export class Markers {
  readonly byIndex: (MarkupSink | Replacement)[] = [];

  /** Wraps a host element whose markup is to be recorded. */
  capture(capture: MarkupSink, element: Element): Element {
    const i = this.byIndex.push(capture) - 1;
    return inPlaceOf(element, MARKER_TAG, { i, children: element });
  }

  /** What `element` captures for, if it is the marker of a recording. */
  captureOf(element: Element): MarkupSink | undefined {
    const marker = element.type === MARKER_TAG && this.byIndex[element.props.i as number];
    return typeof marker === 'object' ? marker : undefined;
  }

  /** The markup that `element` stands for, if it is the marker of a fill. */
  fillOf(element: Element): (() => string) | undefined {
    const tag = element.type as string;
    const isMarker = tag.startsWith(MARKER_TAG);
    const index = isMarker
      ? (element.props.i ?? tag.slice(MARKER_TAG.length))
      : element.props[MARKER_TAG];
    const marker = this.byIndex[Number(index)];
    if (typeof marker === 'string') return () => marker;
    return typeof marker === 'function' ? marker : undefined;
  }

  /** An outside `<ViewTransition>` numbers the tags that it names. It passes over a script. */
  fillUnnamed(fill: Replacement): Element {
    return makeElement('script', { [MARKER_TAG]: this.byIndex.push(fill) - 1 });
  }

  /** React renders `skeleton` for its ids and preloads; what it writes for it is dropped. */
  fill(fill: Replacement, skeleton: ReactNode): Element {
    const i = this.byIndex.push(fill) - 1;
    if (skeleton === null && i < EMPTY_MARKERS) return (emptyMarkers[i] ??= emptyMarker(i));
    return makeElement(MARKER_TAG, { i, children: skeleton });
  }
}
