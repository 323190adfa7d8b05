'use client';

import { createElement, startTransition, useEffect, useId, useRef, useState } from 'react';
import type { ComponentType, ReactNode } from 'react';
import type * as ReactDomClient from 'react-dom/client';
import { prefixIds, type Markup } from '../react-output/ids';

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

/** What the page's root and the fragment's root share. */
interface Island {
  identifierPrefix?: string;
  /** One object for good: React 19 writes `innerHTML` again whenever it gets a new one. */
  innerHtml: { __html: string };
  content?: ReactNode;
  /** Set once the fragment has hydrated. */
  show?: (content: ReactNode) => void;
  root?: ReactDomClient.Root;
  unmounting?: ReturnType<typeof setTimeout>;
}

function createIsland({ html, identifierPrefix }: Markup): Island {
  // React allows no root in an element whose HTML it sets, so the fragment gets one of its own.
  return { identifierPrefix, innerHtml: { __html: `<div>${html}</div>` } };
}

/** Takes new props as state. `root.render` before the end of hydration would discard the HTML. */
function IslandContent({ island, initial }: { island: Island; initial: ReactNode }): ReactNode {
  const [content, setContent] = useState(initial);
  useEffect(() => {
    island.show = (next) => startTransition(() => setContent(next));
    island.show(island.content);
  }, [island]);
  return content;
}

function mount(island: Island, element: Element): void {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- servers never load it
  const { hydrateRoot } = require('react-dom/client') as typeof ReactDomClient;
  const content = createElement(IslandContent, { island, initial: island.content });
  const { identifierPrefix } = island;
  island.root = hydrateRoot(element.firstChild as Element, content, { identifierPrefix });
}

function unmount(island: Island, element: Element): void {
  island.root?.unmount();
  island.root = island.show = undefined;
  // A hidden <Activity> keeps the element, and hydrates it again when it is shown.
  if (element.isConnected) element.innerHTML = island.innerHtml.__html;
}

export function FragmentRoot<P extends object>(props: CachedFragmentProps<P>): ReactNode {
  const { component, fragment, fragmentProps, identifierPrefix, className } = props;
  const id = useId();
  const [island] = useState(() =>
    createIsland(identifierPrefix ? { html: fragment, identifierPrefix } : prefixIds(fragment, id)),
  );
  const ref = useRef<HTMLDivElement>(null);

  useEffect(() => {
    const element = ref.current!;
    clearTimeout(island.unmounting);
    island.content = createElement(component, fragmentProps);
    if (island.root) island.show?.(island.content);
    else mount(island, element);
    return () => {
      // One root cannot unmount while another commits. The delay also outlasts StrictMode's rerun.
      island.unmounting = setTimeout(() => unmount(island, element));
    };
  }, [component, fragmentProps, island]);

  return createElement('div', { ref, className, dangerouslySetInnerHTML: island.innerHtml });
}

/** Shows HTML that was rendered elsewhere, and hydrates it as a React root of its own. */
export function CachedFragment<P extends object>(props: CachedFragmentProps<P>): ReactNode {
  // Other HTML needs another root.
  return createElement(FragmentRoot<P>, { ...props, key: props.fragment });
}
