import { getOrAdd } from '#core/adapter';
import type { ContextOption } from '#core/render';
import type { DocumentContext } from 'next/document';
import { isValidElement, type ReactElement, type ReactNode } from 'react';

interface Provided {
  context: object;
  value: unknown;
}

type ProviderElement = ReactElement<{ value?: unknown; children?: ReactNode }>;

/** The providers in Next's own wrapping of the app, outermost first. */
function providersIn(node: ReactNode, found: Provided[]): Provided[] {
  if (Array.isArray(node)) node.forEach((child: ReactNode) => providersIn(child, found));
  if (!isValidElement(node)) return found;

  const { type, props } = node as ProviderElement;
  if (typeof type === 'object' && 'value' in props) {
    // Before React 19 a provider is an object of its own, which points to its context.
    found.push({ context: (type as { _context?: object })._context ?? type, value: props.value });
  }
  // Only the components above the first provider are known to use no hooks.
  const canCall = typeof type === 'function' && found.length === 0;
  return providersIn(
    canCall ? (type as (props: object) => ReactNode)(props) : props.children,
    found,
  );
}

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

/**
 * How to key the contexts that next/link, next/image and `useRouter` read. It finds them in the tree
 * that Next is about to render. Importing them is no good: Next holds several copies of each, and
 * which one an import gets depends on the bundler, on how this package was installed and on the
 * options of a custom server.
 */
export function keyNextContexts({ AppTree }: DocumentContext): ContextOption[] | undefined {
  let providers: Provided[];
  try {
    providers = providersIn((AppTree as (props: object) => ReactNode)({}), []);
  } catch {
    return undefined;
  }
  const withField = (field: string): object | undefined =>
    providers.find(({ value }) => typeof value === 'object' && value && field in value)?.context;
  const router = withField('asPath');
  const imageConfig = withField('deviceSizes');
  if (!router || !imageConfig) return undefined;
  return [
    { context: router, name: 'next/router', byFields: true, ignoresRead },
    { context: imageConfig, name: 'next/image', select: (config) => JSON.stringify(config) },
  ];
}
