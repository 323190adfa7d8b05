import type { ReactNode } from 'react';
import { renderToStaticMarkup, renderToString } from 'react-dom/server';
import type { Props } from '../../cache/component-options';
import type { ComponentState } from '../key/component-state';
import { plainElement } from '../internals/definition';
import { Markers } from '../splice/markers';
import type { Plan } from '../plan/plan';
import type { TemplateValue } from '../plan/positions';
import { PropsEditor } from '../key/prop-path';
import { makeElement, inPlaceOf, type Element } from '../internals/react';
import type { Frame } from '../record/frame';
import { Recording } from '../record/recording';
import { Tracer } from '../record/tracer';
import { Splicer } from '../splice/splicer';
import { provideRenderer, type Renderer } from '../internals/renderer-context';
import type { Tokens } from '../record/tokens';

/** A real render that a template is to be made from. */
export interface TemplateSource {
  state: ComponentState;
  props: Props;
  ref: unknown;
  values: readonly TemplateValue[];
  recording: Recording;
  plan: Plan;
  isStatic?: boolean;
  /** Stands for the real render towards the cached components inside. */
  renderer: Renderer;
}

/** The props are swapped after the element is made, so that `propTypes` never see a token. */
function elementWith(source: TemplateSource, standInFor: (index: number) => unknown): Element {
  const { state, props, ref, values } = source;
  const real = plainElement(state.component, props, ref) as Element;
  const editor = new PropsEditor(real.props);
  state.templatePaths.forEach((path, index) => {
    if (values[index]) editor.set(path, standInFor(index));
  });
  return inPlaceOf(real, real.type, editor.props);
}

/** Renders the component on its own, without its holes, with something else for each value. */
export function renderWith(
  source: TemplateSource,
  tokens: Tokens,
  standInFor: (index: number) => unknown,
): Frame {
  const { recording: real, renderer } = source;
  const markers = new Markers();
  const template = { tokens, guide: real.root };
  const marksAll = real.root.isOpen;
  const recording = new Recording({
    ...real.options,
    renderer,
    markers,
    marksAll,
    template,
    props: undefined,
  });

  let tree: ReactNode = new Tracer(recording).start(elementWith(source, standInFor));
  for (const [context, { value }] of real.reads) {
    tree = makeElement(context.Provider, { value, children: tree });
  }
  const render = source.isStatic ? renderToStaticMarkup : renderToString;
  const html = render(provideRenderer(renderer, tree));
  tokens.checkWritten(new Splicer(markers).push(html, true));
  return recording.root;
}
