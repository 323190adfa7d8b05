import { isValidElement, type ReactElement, type ReactNode } from 'react';
import type { DocumentContext } from 'next/document';

export interface NextContexts {
  router?: object;
  imageConfig?: object;
}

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

/**
 * Finds Next's context objects in the tree that it is about to render. Importing them is no good:
 * Next holds several copies of each, and which one an import gets depends on the bundler, on how
 * this package was installed and on the options of a custom server.
 */
export function findNextContexts({ AppTree }: DocumentContext): NextContexts {
  let providers: Provided[];
  try {
    providers = providersIn((AppTree as (props: object) => ReactNode)({}), []);
  } catch {
    return {};
  }
  const withField = (field: string): object | undefined =>
    providers.find(({ value }) => typeof value === 'object' && value && field in value)?.context;
  return { router: withField('asPath'), imageConfig: withField('deviceSizes') };
}
