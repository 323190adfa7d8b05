import { randomBytes } from 'node:crypto';
import type { ReactNode } from 'react';
import { makeElement, standIn, type Element } from './react-internals';

/** Random, so that no text or raw HTML of the app's can pass for a marker. */
export const MARKER_TAG = `x${randomBytes(8).toString('hex')}`;

/** Receives the markup that React writes inside its marker. */
export interface Capture {
  markup: string | undefined;
}

/** Markup that takes its marker's place. A function is called when React has made the ids. */
export type Fill = string | (() => string);

const REUSED_MARKERS = 512;
const emptyMarkers: Element[] = [];

/**
 * The markers of one render. A marker is a host element that stands only for a host element, so
 * React's ids and the separators between texts stay as they would have been.
 */
export class Markers {
  readonly byIndex: (Capture | Fill)[] = [];

  /** Wraps a host element whose markup is to be recorded. */
  capture(capture: Capture, element: Element): Element {
    const i = this.byIndex.push(capture) - 1;
    return standIn(element, MARKER_TAG, { i, children: element });
  }

  /** The markup that `element` stands for, if it is the marker of a fill. */
  fillOf(element: Element): (() => string) | undefined {
    const marker = element.type === MARKER_TAG ? this.byIndex[Number(element.props.i)] : undefined;
    if (typeof marker === 'string') return () => marker;
    return typeof marker === 'function' ? marker : undefined;
  }

  /** React renders `skeleton` for its ids and preloads; what it writes for it is dropped. */
  fill(fill: Fill, skeleton: ReactNode): Element {
    const i = this.byIndex.push(fill) - 1;
    if (skeleton === null && i < REUSED_MARKERS) {
      return (emptyMarkers[i] ??= makeElement(MARKER_TAG, { i: String(i) }));
    }
    return makeElement(MARKER_TAG, { i, children: skeleton });
  }
}
