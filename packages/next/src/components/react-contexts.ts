import { getOrAdd } from '#core/adapter';
import type { ContextOption } from '#core/render';
import type { DocumentContext } from 'next/document';
import { findNextContexts } from './next-contexts';

const NAMES_IN_LINK = ['legacyBehavior', 'rootMargin', 'isLocaleDomain', 'domainLocales'];

const linkVerdicts = new WeakMap<object, boolean>();

/**
 * Each bundle has its own minified copy of next/link, so it is known by the properties that its
 * code names. If Next renames one, links are keyed by route: slower, and as right.
 */
function isNextLink(type: unknown): boolean {
  const render = (type as { render?: unknown } | undefined)?.render;
  if (typeof render !== 'function') return false;
  const hasName = (name: string): boolean => String(render).includes(name);
  return getOrAdd(linkVerdicts, render, () => NAMES_IN_LINK.every(hasName));
}

function startsAtRoot(url: unknown): boolean {
  const path = typeof url === 'string' ? url : (url as { pathname?: unknown } | null)?.pathname;
  return typeof path === 'string' && path.startsWith('/');
}

/** Link takes the current route as the base of every URL, even of one that does not need a base. */
const ignoresRead: ContextOption['ignoresRead'] = (field, { type, props }) =>
  field === 'pathname' &&
  startsAtRoot(props.href) &&
  (!props.as || startsAtRoot(props.as)) &&
  isNextLink(type);

/** How to key the contexts that next/link, next/image and `useRouter` read. */
export function keyNextContexts(ctx: DocumentContext): ContextOption[] | undefined {
  const { router, imageConfig } = findNextContexts(ctx);
  if (!router || !imageConfig) return undefined;
  return [
    { context: router, name: 'next/router', byFields: true, ignoresRead },
    { context: imageConfig, name: 'next/image', select: (config) => JSON.stringify(config) },
  ];
}
