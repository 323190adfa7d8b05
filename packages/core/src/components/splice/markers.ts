import { randomBytes } from 'node:crypto';
import type { ReactNode } from 'react';
import { makeElement, standIn, type Element } from '../internals/react';

/**
 * Random, so that no text or raw HTML of the app's can pass for a marker. Its first letter is rare
 * in markup, which makes it quick to find, and its last sets it apart from an index that follows.
 */
export const MARKER_TAG = `q${randomBytes(8).toString('hex')}q`;

/** Receives the markup that React writes inside its marker. */
export interface Capture {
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
  readonly byIndex: (Capture | Replacement)[] = [];

  /** Wraps a host element whose markup is to be recorded. */
  capture(capture: Capture, element: Element): Element {
    const i = this.byIndex.push(capture) - 1;
    return standIn(element, MARKER_TAG, { i, children: element });
  }

  /** The markup that `element` stands for, if it is the marker of a fill. */
  fillOf(element: Element): (() => string) | undefined {
    const tag = element.type as string;
    if (!tag.startsWith(MARKER_TAG)) return undefined;
    const marker = this.byIndex[Number(element.props.i ?? tag.slice(MARKER_TAG.length))];
    if (typeof marker === 'string') return () => marker;
    return typeof marker === 'function' ? marker : undefined;
  }

  /** React renders `skeleton` for its ids and preloads; what it writes for it is dropped. */
  fill(fill: Replacement, skeleton: ReactNode): Element {
    const i = this.byIndex.push(fill) - 1;
    if (skeleton === null && i < EMPTY_MARKERS) return (emptyMarkers[i] ??= emptyMarker(i));
    return makeElement(MARKER_TAG, { i, children: skeleton });
  }
}
