import { plainElement } from '../internals/definition';
import { inPlaceOf, type Element } from '../internals/react';
import type { Instance } from '../key/instance';
import { PropsEditor } from '../key/prop-path';
import type { Plan } from '../plan/plan';
import type { TemplateValue } from '../plan/positions';
import { renderAside, type Finished } from '../record/aside';
import type { Frame } from '../record/frame';
import type { Tokens } from '../record/tokens';

/** A real render that a template is to be made from. */
export interface TemplateSource extends Instance, Finished {
  values: readonly TemplateValue[];
  plan: Plan;
}

/** Renders the component on its own, without its holes, with something else for each value. */
export function renderWith(
  source: TemplateSource,
  tokens: Tokens,
  standInFor: (index: number) => unknown,
): Frame {
  const { state, props, ref, values, recording } = source;
  // The props are swapped after the element is made, so that `propTypes` never see a token.
  const real = plainElement(state.component, props, ref) as Element;
  const editor = new PropsEditor(real.props);
  state.templatePaths.forEach((path, index) => {
    if (values[index]) editor.set(path, standInFor(index));
  });
  const { root, html } = renderAside(source, inPlaceOf(real, real.type, editor.props), {
    mode: recording.root.isOpen ? 'holes' : 'outermost',
    template: { tokens, guide: recording.root },
  });
  tokens.checkWritten(html);
  return root;
}
