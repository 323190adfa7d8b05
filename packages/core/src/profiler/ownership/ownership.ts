import { typeKindOf, unwrap, type Element } from '../../components/internals/react';
import { isMarkedAsOwn } from '../../util/own-mark';
import { getOrAdd } from '../../util/maps';
import { warnOnce } from '../../util/warn';
import type { Use } from '../span';
import { looksLikeApps } from './guess';
import { authorAt, type Author } from './scripts';
import { locate } from './v8';

const GUESSING =
  'the profiler cannot see which file some components come from, so it guesses which are yours. If the server is bundled, build it with source maps.';

const authors = new WeakMap<object, Author>();

/** The type inside any `lazy`, or the `lazy` itself if it has not loaded. */
export function loadedTypeOf(element: Element): unknown {
  try {
    return typeKindOf(element.type) === 'lazy' ? loadedTypeOf(unwrap(element)) : element.type;
  } catch {
    return element.type;
  }
}

/** The function or class inside any `lazy`, `memo` and `forwardRef`. */
function codeOf(element: Element): object | undefined {
  const type = loadedTypeOf(element);
  const kind = typeKindOf(type);
  if (kind === 'memo') return codeOf(unwrap({ ...element, type } as Element));
  if (kind === 'forwardRef') return (type as { render: object }).render;
  return typeof type === 'function' ? type : undefined;
}

/** Tells the app's own components from those of libraries, for one sampled render. */
export class Ownership {
  /** A factory, or a component that declares others, makes any number of functions of one text. */
  private readonly bySource = new Map<string, Author>();

  isApps(use: Use): boolean {
    const code = codeOf(use.element);
    if (!code || isMarkedAsOwn(code)) return false;
    const author = getOrAdd(authors, code, () => this.authorOf(code));
    if (author !== 'unknown') return author === 'app';
    warnOnce('profiler guesses', GUESSING);
    return looksLikeApps(use, use.element);
  }

  private authorOf(code: object): Author {
    return getOrAdd(this.bySource, Function.prototype.toString.call(code), () => {
      const location = locate(code);
      return location ? authorAt(location) : 'unknown';
    });
  }
}
