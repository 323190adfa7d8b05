import { MARKER_TAG } from '../internals/own-elements';
import type { MarkupSink, Markers } from './markers';

const OPENING = `<${MARKER_TAG}`;
const CLOSING = `</${MARKER_TAG}`;
const SCRIPT = '<script ';
const SCRIPT_END = '</script>';
const INDEX_ATTRIBUTE = ' i="';

const LESS_THAN = 60;
const SLASH = 47;
const SPACE = 32;
const GREATER_THAN = 62;
const DIGIT_ZERO = 48;

function isDigit(code: number): boolean {
  return code >= DIGIT_ZERO && code < DIGIT_ZERO + 10;
}

/** The position after the next `>`, or -1. It is near, so a loop beats a call of `indexOf`. */
function endOfTag(text: string, from: number): number {
  for (let at = from; at < text.length; at++) {
    if (text.charCodeAt(at) === GREATER_THAN) return at + 1;
  }
  return -1;
}

/** Where an unfinished marker may begin at the end of `text`, or the length if none can. */
function unfinishedMarkerAt(text: string, from: number): number {
  const start = text.lastIndexOf('<');
  if (start < from) return text.length;
  const tail = text.slice(start);
  const mayBeMarker = [OPENING, CLOSING, SCRIPT + MARKER_TAG].some(
    (tag) => tag.startsWith(tail) || tail.startsWith(tag),
  );
  return mayBeMarker ? start : text.length;
}

/** One pass over React's output that strips markers, captures recordings and fills hits. */
export class Splicer {
  private held = '';
  private output = '';
  /** The markers that are open, innermost last. */
  private readonly open: { capture: MarkupSink; markup: string }[] = [];
  /** How many markers deep we are inside a fill, whose content is dropped. */
  private dropping = 0;
  /** What an outside `<ViewTransition>` put on a marker, on its way to the real element. */
  private moved: { attributes: string; tag: string } | undefined;

  constructor(private readonly markers: Markers) {}

  /** Returns all the output that is certain so far. Only an unfinished marker is held back. */
  push(chunk: string, isLast = false): string {
    const text = this.held + chunk;
    let from = 0;
    let unfinishedAt: number | undefined;
    let at = text.indexOf(MARKER_TAG);
    while (at >= 0) {
      const before = text.charCodeAt(at - 1);
      const closes = before === SLASH && text.charCodeAt(at - 2) === LESS_THAN;
      // In development React also names our tag in the component stack of an error.
      if (closes || before === LESS_THAN) {
        const end = endOfTag(text, at + MARKER_TAG.length);
        if (end < 0) break;
        const start = at - (closes ? 2 : 1);
        if (start > from) this.write(text.slice(from, start));
        from = closes ? this.leave(end) : this.enter(text, at, end);
      } else if (text.startsWith(SCRIPT, at - SCRIPT.length)) {
        const end = text.indexOf(SCRIPT_END, at);
        if (end < 0) {
          unfinishedAt = at - SCRIPT.length;
          break;
        }
        this.write(text.slice(from, at - SCRIPT.length));
        this.fill(this.markers.byIndex[parseInt(text.slice(at + MARKER_TAG.length + 2, end))]);
        from = end + SCRIPT_END.length;
      }
      at = text.indexOf(MARKER_TAG, Math.max(from, at + 1));
    }
    const certain = isLast ? text.length : (unfinishedAt ?? unfinishedMarkerAt(text, from));
    this.write(text.slice(from, certain));
    this.held = text.slice(certain);

    const { output } = this;
    this.output = '';
    return output;
  }

  /** Takes the opening tag whose name is at `at`, and says where to go on. */
  private enter(text: string, at: number, end: number): number {
    if (this.dropping > 0) {
      this.dropping += 1;
      return end;
    }
    let cursor = at + MARKER_TAG.length;
    const isEmpty = text.charCodeAt(cursor) !== SPACE;
    if (!isEmpty) cursor += INDEX_ATTRIBUTE.length;
    let index = 0;
    for (; isDigit(text.charCodeAt(cursor)); cursor++) {
      index = index * 10 + text.charCodeAt(cursor) - DIGIT_ZERO;
    }
    const attributesAt = isEmpty ? cursor : cursor + '"'.length;
    if (attributesAt < end - 1) {
      this.moved = { attributes: text.slice(attributesAt, end - 1), tag: '' };
    }

    const marker = this.markers.byIndex[index] ?? '';
    if (typeof marker === 'object') {
      this.open.push({ capture: marker, markup: '' });
      return end;
    }
    this.fill(marker);
    const afterClosing = end + '</>'.length + (cursor - at);
    if (isEmpty && afterClosing <= text.length) return afterClosing;
    this.dropping = 1;
    return end;
  }

  private fill(marker: unknown): void {
    this.write(typeof marker === 'function' ? marker() : String(marker));
  }

  private leave(end: number): number {
    if (this.dropping > 0) {
      this.dropping -= 1;
      return end;
    }
    const closed = this.open.pop();
    if (closed) {
      closed.capture.markup = closed.markup;
      this.addToCapture(closed.markup);
    }
    return end;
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
    return tag.slice(0, end) + attributes + tag.slice(end);
  }
}
