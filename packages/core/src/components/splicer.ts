import { MARKER_TAG, type Capture, type Markers } from './marker';

const OPENING = `<${MARKER_TAG}`;
const CLOSING = `</${MARKER_TAG}`;
const INDEX_OFFSET = `${MARKER_TAG} i="`.length;

const LESS_THAN = 60;
const SLASH = 47;
const QUOTE = 34;
const DIGIT_ZERO = 48;

/** React gives these tags no view transition attributes. */
const WITHOUT_TRANSITION = /^<(option|script|style|title|link)[ />]/;

/** Where an unfinished marker may begin at the end of `text`, or the length if none can. */
function unfinishedMarkerAt(text: string, from: number): number {
  const start = text.lastIndexOf('<');
  if (start < from) return text.length;
  const tail = text.slice(start);
  const mayBeMarker = [OPENING, CLOSING].some(
    (tag) => tag.startsWith(tail) || tail.startsWith(tag),
  );
  return mayBeMarker ? start : text.length;
}

/** One pass over React's output that strips markers, captures recordings and fills hits. */
export class Splicer {
  private held = '';
  private output = '';
  /** The markers that are open, innermost last. */
  private readonly open: { capture: Capture; markup: string }[] = [];
  /** How many markers deep we are inside a fill, whose content is dropped. */
  private dropping = 0;
  /** What an outside `<ViewTransition>` put on a marker, on its way to the real element. */
  private moved: { attributes: string; tag: string } | undefined;

  constructor(private readonly markers: Markers) {}

  /** Returns all the output that is certain so far. Only an unfinished marker is held back. */
  push(chunk: string, isLast = false): string {
    const text = this.held + chunk;
    let from = 0;
    for (let at = text.indexOf(MARKER_TAG); at >= 0; at = text.indexOf(MARKER_TAG, at + 1)) {
      const before = text.charCodeAt(at - 1);
      const closes = before === SLASH && text.charCodeAt(at - 2) === LESS_THAN;
      // In development React also names our tag in the component stack of an error.
      if (!closes && before !== LESS_THAN) continue;
      const end = text.indexOf('>', at);
      if (end < 0) break;

      const start = at - (closes ? 2 : 1);
      if (start > from) this.write(text.slice(from, start));
      if (closes) this.leave();
      else this.enter(text, at + INDEX_OFFSET, end);
      from = end + 1;
      at = end;
    }
    const certain = isLast ? text.length : unfinishedMarkerAt(text, from);
    this.write(text.slice(from, certain));
    this.held = text.slice(certain);

    const { output } = this;
    this.output = '';
    return output;
  }

  private enter(text: string, indexAt: number, end: number): void {
    if (this.dropping > 0) {
      this.dropping += 1;
      return;
    }
    let index = 0;
    let at = indexAt;
    for (; at < end && text.charCodeAt(at) !== QUOTE; at++) {
      index = index * 10 + text.charCodeAt(at) - DIGIT_ZERO;
    }
    if (at + 1 < end) this.moved = { attributes: text.slice(at + 1, end), tag: '' };

    const marker = this.markers.byIndex[index] ?? '';
    if (typeof marker === 'object') {
      this.open.push({ capture: marker, markup: '' });
    } else {
      this.write(typeof marker === 'string' ? marker : marker());
      this.dropping = 1;
    }
  }

  private leave(): void {
    if (this.dropping > 0) {
      this.dropping -= 1;
      return;
    }
    const closed = this.open.pop();
    if (!closed) return;
    closed.capture.markup = closed.markup;
    this.addToCapture(closed.markup);
  }

  private addToCapture(markup: string): void {
    const innermost = this.open.at(-1);
    if (innermost) innermost.markup += markup;
  }

  private write(markup: string): void {
    if (this.dropping > 0) return;
    if (this.open.length > 0) this.addToCapture(markup);
    this.output += this.moved ? this.withMovedAttributes(this.moved, markup) : markup;
  }

  private withMovedAttributes(moved: { attributes: string; tag: string }, markup: string): string {
    moved.tag += markup;
    const { tag, attributes } = moved;
    const end = tag.search(/\/?>/);
    if (end < 0) return '';
    this.moved = undefined;
    return WITHOUT_TRANSITION.test(tag) ? tag : tag.slice(0, end) + attributes + tag.slice(end);
  }
}
