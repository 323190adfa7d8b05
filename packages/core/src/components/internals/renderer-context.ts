import { createContext, useContext, version, type ReactNode } from 'react';
import type { Props } from '../../cache/component-options';
import type { Engine } from '../../cache/engine';
import { processWide } from '../../util/process-wide';
import type { Definition } from './definition';
import { correctActionKeys, own, ownComponent } from './own-elements';
import { hookDispatcher, makeElement, type Dispatcher } from './react';

/** What `cached()` and `live()` ask of the render that they find themselves in. */
export interface Renderer {
  readonly engine?: Engine;
  /** Of the build of React that renders it. `provideRenderer` sets this. */
  dispatcher?: Dispatcher;
  decide(definition: Definition, props: Props, ref: unknown): ReactNode;
  stayLive(): void;
  /** Called before anything is rendered. It may suspend. */
  begin?(): void;
}

// Next runs two versions of React in one process.
export const { RendererContext, RecordingDepth } = processWide(`contexts@${version}`, () => ({
  RendererContext: own(createContext<Renderer | null>(null), 'Renderer'),
  /** How many recordings have begun above a component, in this render. */
  RecordingDepth: own(createContext(0), 'RecordingDepth'),
}));

interface RootProps {
  renderer: Renderer;
  children: ReactNode;
}

const Root = ownComponent<RootProps>('Root', ({ renderer, children }) => {
  renderer.dispatcher = hookDispatcher();
  correctActionKeys(renderer.dispatcher);
  renderer.begin?.();
  return makeElement(RendererContext.Provider, { value: renderer, children });
});

/** Adds no array and no id. */
export function provideRenderer(renderer: Renderer, children: ReactNode): ReactNode {
  return makeElement(Root, { renderer, children });
}

/**
 * Without one, a cached component just renders, so that no marker reaches output that nobody
 * splices. React's builds share a context's value and may leave it set when they pause or end, so
 * it counts only under the build that it was provided to.
 */
export function useRenderer(): Renderer | undefined {
  const renderer = useContext(RendererContext);
  return renderer && renderer.dispatcher === hookDispatcher() ? renderer : undefined;
}
