// Renders a part of a real render once more, on its own, to learn what its markup depends on.
import type { ReactNode } from 'react';
import { renderToStaticMarkup, renderToString } from 'react-dom/server';
import type { RequestContext } from '../../keys/context';
import { plainElement } from '../internals/definition';
import { makeElement } from '../internals/react';
import { provideRenderer, type Renderer } from '../internals/renderer-context';
import type { ComponentRegistry, ComponentState } from '../key/component-state';
import { Markers } from '../splice/markers';
import { Splicer } from '../splice/splicer';
import type { Frame } from './frame';
import { Recording, type RecordingOptions } from './recording';
import { Tracer } from './tracer';

/** A recording whose render has ended. */
export interface Finished {
  state: ComponentState;
  recording: Recording;
  context?: RequestContext;
  isStatic?: boolean;
}

interface AsideOptions extends Pick<RecordingOptions, 'mode' | 'template' | 'trial'> {
  /** Gives the tree that the traced node lies in. */
  surround?(traced: ReactNode): ReactNode;
  identifierPrefix?: string;
}

/** Under this renderer, the cached components inside just render. */
function passThrough(registry: ComponentRegistry, context: RequestContext = {}): Renderer {
  return {
    decide(definition, props, ref) {
      // An inner component's tags, or its choice to skip the cache, may depend on a template value.
      // Calling its functions finds that out, for a token does not let itself be used.
      const { key, tags } = registry.stateOf(definition).options;
      const results = [key?.(props, context), typeof tags === 'function' && tags(props, context)];
      results.flat().forEach(String);
      return plainElement(definition.component, props, ref);
    },
    stayLive() {},
  };
}

/** It has the real render's contexts. Call it between renders: one must not run inside another. */
export function renderAside(
  { state: { registry }, recording: real, context, isStatic }: Finished,
  node: ReactNode,
  { surround, identifierPrefix, ...options }: AsideOptions,
): { root: Frame; html: string } {
  const renderer = passThrough(registry, context);
  const markers = new Markers();
  const { contextKeys } = registry;
  const recording = new Recording({ ...options, renderer, markers, contextKeys });

  const traced = new Tracer(recording).start(node);
  let tree = surround ? surround(traced) : traced;
  for (const [{ Provider }, { value }] of real.reads) {
    tree = makeElement(Provider, { value, children: tree });
  }
  const render = isStatic ? renderToStaticMarkup : renderToString;
  const html = render(provideRenderer(renderer, tree), { identifierPrefix });
  return { root: recording.root, html: new Splicer(markers).push(html, true) };
}
