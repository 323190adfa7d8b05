'use client';

import { createElement, startTransition, useEffect, useId, useRef, useState } from 'react';
import type { ComponentType, ReactNode } from 'react';
import type * as ReactDomClient from 'react-dom/client';

export interface CachedFragmentProps<P extends object = object> {
  /** The component that `fragment` was rendered from. */
  component: ComponentType<P>;
  /** Its HTML. It goes into the page unescaped, so it must come from a server that you trust. */
  fragment: string;
  /** The props that it was rendered with. */
  fragmentProps?: P;
  /** The `identifierPrefix` that it was rendered with. Without one, its ids are made unique here. */
  identifierPrefix?: string;
  /** For the `div` that holds the fragment. */
  className?: string;
}

interface Markup {
  __html: string;
  identifierPrefix?: string;
}

/** Rewrites the ids that `useId` gave, to what they would be with `prefix` as `identifierPrefix`. */
function prefixIds(html: string, prefix: string): Markup {
  // By React's version an id looks like `:R1:`, `«R1»` or `_R_1_`, and so does `prefix`.
  const opener = prefix.charAt(0);
  const idShape = RegExp(`${opener}R${opener === '_' ? '_' : ''}[\\da-vH]+${prefix.at(-1)}`, 'g');
  // Text that only looks like an id stands in none of these attributes, and is left alone.
  const references = html.match(/ (id|for|name|aria-(controls|owns|\w+by))="[^"]*/g);
  const ids: string[] | null | undefined = references?.join().match(idShape);
  if (!ids) return { __html: html };
  return {
    __html: html.replace(idShape, (id) => (ids.includes(id) ? opener + prefix + id.slice(1) : id)),
    identifierPrefix: prefix,
  };
}

function FragmentRoot<P extends object>(props: CachedFragmentProps<P>): ReactNode {
  const { component, fragment, fragmentProps, identifierPrefix, className } = props;
  const id = useId();
  // React 19 writes `innerHTML` again whenever it is given a new object.
  const [markup] = useState<Markup>(() =>
    identifierPrefix ? { __html: fragment, identifierPrefix } : prefixIds(fragment, id),
  );
  const container = useRef<HTMLDivElement>(null);
  const root = useRef<ReactDomClient.Root | undefined>(undefined);
  const unmounting = useRef<ReturnType<typeof setTimeout> | undefined>(undefined);

  useEffect(() => {
    const element = container.current!;
    const content = createElement(component, fragmentProps);
    clearTimeout(unmounting.current);
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- servers never load it
    const { hydrateRoot } = require('react-dom/client') as typeof ReactDomClient;
    // A transition waits for hydration, which a plain update would throw away.
    if (root.current) startTransition(() => root.current?.render(content));
    else root.current = hydrateRoot(element, content, markup);

    return () => {
      // One root cannot unmount while another commits. The delay also outlasts StrictMode's rerun.
      unmounting.current = setTimeout(() => {
        root.current?.unmount();
        root.current = undefined;
        // A hidden <Activity> keeps the element, and hydrates it again when it is shown.
        if (element.isConnected) element.innerHTML = markup.__html;
      });
    };
  }, [component, fragmentProps, markup]);

  return createElement('div', { ref: container, className, dangerouslySetInnerHTML: markup });
}

/** Shows HTML that was rendered elsewhere, and hydrates it as a React root of its own. */
export function CachedFragment<P extends object>(props: CachedFragmentProps<P>): ReactNode {
  // Other HTML needs another root.
  return createElement(FragmentRoot<P>, { ...props, key: props.fragment });
}
