import { getOrAdd } from '../../util/maps';
import type { Part } from '../plan/plan';

const NOT_ALPHANUMERIC = /[^a-z\d]/gi;

function commonStart(texts: readonly string[]): string {
  let start = texts[0] ?? '';
  for (const text of texts) while (!text.startsWith(start)) start = start.slice(0, -1);
  return start;
}

function lengthsOf(texts: Iterable<string>): number[] {
  return [...new Set(Array.from(texts, (text) => text.length))].sort((a, b) => b - a);
}

function squash(text: string): string {
  return text.replace(NOT_ALPHANUMERIC, '').toLowerCase();
}

/** Matches what is left of an id that was made fit for a CSS selector, or put into a slug. */
function alteredPatterns(id: string): RegExp[] {
  const core = (id.match(/[a-z\d]+/gi) ?? []).join('[-_:]*');
  return [new RegExp(`^.${core}`, 's'), new RegExp(`^[^a-z\\d]${core}(?![a-z\\d])`, 'i')];
}

/** Finds the `useId` values of one recording in text, in one pass however many they are. */
export class IdFinder {
  private readonly numbers = new Map<string, number>();
  private readonly start: string;
  private readonly lengths: number[];

  constructor(
    readonly ids: readonly string[],
    first = 0,
  ) {
    ids.forEach((id, number) => getOrAdd(this.numbers, id, () => first + number));
    this.start = commonStart(ids);
    this.lengths = lengthsOf(ids);
  }

  numberOf(id: string): number {
    return this.numbers.get(id) ?? -1;
  }

  /** The text, with each id replaced by its number. */
  split(text: string): Part[] {
    const parts: Part[] = [];
    let from = 0;
    let at = this.ids.length > 0 ? text.indexOf(this.start) : -1;
    while (at >= 0 && at < text.length) {
      const id = this.idAt(text, at);
      if (id) {
        parts.push(text.slice(from, at), this.numberOf(id));
        from = at + id.length;
      }
      at = text.indexOf(this.start, Math.max(from, at + 1));
    }
    parts.push(text.slice(from));
    return parts;
  }

  isIn(text: string): boolean {
    return this.split(text).length > 1;
  }

  /** The ids of which `text` holds an altered form. */
  findAltered(text: string): Set<string> {
    const bySquashed = new Map<string, string[]>();
    for (const id of this.ids) getOrAdd(bySquashed, squash(id), () => []).push(id);
    const lengths = lengthsOf(bySquashed.keys());
    const firsts = new Set(Array.from(bySquashed.keys(), (core) => core.charAt(0)));
    const patterns = new Map<string, RegExp[]>();
    const altered = new Set<string>();

    const padded = ` ${text}`;
    const windowSize = 3 * (this.lengths[0] ?? 0);
    for (const { index } of padded.matchAll(new RegExp(`[${[...firsts].join('')}]`, 'gi'))) {
      const window = padded.slice(index - 1, index + windowSize);
      const squashed = squash(window.slice(1));
      for (const id of lengths.flatMap(
        (length) => bySquashed.get(squashed.slice(0, length)) ?? [],
      )) {
        const forms = getOrAdd(patterns, id, () => alteredPatterns(id));
        if (forms.some((form) => form.test(window))) altered.add(id);
      }
    }
    return altered;
  }

  private idAt(text: string, at: number): string | undefined {
    return this.lengths
      .map((length) => text.slice(at, at + length))
      .find((id) => this.numbers.has(id));
  }
}

const MAX_VALUES = 100_000;

/** Whether a string anywhere in `data` holds one of the ids. Data too large to search may. */
export function mentions(data: unknown, finder: IdFinder): boolean {
  if (finder.ids.length === 0) return false;
  // A set visits what is added to it while it is walked, and each value once.
  const values = new Set([data]);
  for (const value of values) {
    if (typeof value === 'string' && finder.isIn(value)) return true;
    // An element's fields lead into React's own state. Slots are never stored anyway.
    if (typeof value !== 'object' || value === null || '$$typeof' in value) continue;
    if (values.size > MAX_VALUES) return true;
    const isCollection = value instanceof Map || value instanceof Set;
    for (const inner of isCollection ? value : Object.entries(value).flat()) values.add(inner);
  }
  return false;
}
