import type { ReactNode } from 'react';
import { renderToStaticMarkup, renderToString } from 'react-dom/server';
import type { Props } from '../../model/component-options';
import { compare } from '../compare';
import type { ComponentState } from '../component-state';
import { plainElement } from '../definition';
import { Markers } from '../marker';
import type { Blank, Plan, TemplateValue } from '../plan';
import { PropsEditor } from '../prop-path';
import { makeElement } from '../react-internals';
import { planOf } from '../record/planner';
import { Recording } from '../record/recording';
import { Tracer } from '../record/tracer';
import { Splicer } from '../splicer';
import { Switch, type Renderer } from '../switch';
import { fits } from './positions';
import { Tokens } from './tokens';

/** A real render that a template is to be made from. */
export interface TemplateSource {
  state: ComponentState;
  props: Props;
  ref: unknown;
  values: readonly TemplateValue[];
  recording: Recording;
  plan: Plan;
  isStatic: boolean;
  /** Stands for the real render towards the cached components inside. */
  renderer: Renderer;
}

export type TemplateResult =
  | { kind: 'made'; plan: Plan; blanks: Blank[] }
  /** This value is one that React treats specially. Another may do. */
  | { kind: 'unfit'; index: number }
  | { kind: 'impossible'; reason: string };

/** The first of `values` that cannot be filled into its blank, or -1. */
export function firstUnfit(blanks: readonly Blank[], values: readonly TemplateValue[]): number {
  for (const [index, position] of blanks) {
    if (!fits(values[index] ?? '', position)) return index;
  }
  return -1;
}

function propsWithTokens({ state, props, values }: TemplateSource, tokens: Tokens): Props {
  const editor = new PropsEditor(props);
  state.templatePaths.forEach((path, index) => {
    if (values[index]) editor.set(path, tokens.create(index));
  });
  return editor.props;
}

function renderWithTokens(source: TemplateSource, tokens: Tokens): Recording {
  const { state, recording: real, renderer } = source;
  const markers = new Markers();
  const template = { tokens, guide: real.root };
  const marksAll = real.root.isOpen;
  const recording = new Recording({ ...real.options, renderer, markers, marksAll, template });

  const element = plainElement(state.component, propsWithTokens(source, tokens), source.ref);
  let tree: ReactNode = new Tracer(recording).start(element);
  for (const [context, { value }] of real.reads) {
    tree = makeElement(context.Provider, { value, children: tree });
  }
  const render = source.isStatic ? renderToStaticMarkup : renderToString;
  const html = render(makeElement(Switch.Provider, { value: renderer, children: tree }));
  tokens.checkWritten(new Splicer(markers).push(html, true));
  return recording;
}

/** React knows which style properties take a unit, so ask it. */
function addUnits(tokens: Tokens): void {
  for (const { blank, styleName } of tokens.placements) {
    if (styleName === undefined) continue;
    const sample = renderToStaticMarkup(makeElement('i', { style: { [styleName]: 1 } }));
    if (sample.includes(':1px')) blank[1] = 'pixels';
  }
}

/**
 * Renders again with tokens for values. The result counts only if filling it gives the real render.
 * Call it between renders: one React render must not run inside another.
 */
export function recordTemplate(source: TemplateSource): TemplateResult {
  const { state, values } = source;
  const tokens = new Tokens(state.options.templateProps ?? [], values);
  let planned;
  try {
    const { root } = renderWithTokens(source, tokens);
    addUnits(tokens);
    planned = planOf(root, tokens);
  } catch {
    tokens.fault ??= 'the component throws when it is given stand-ins for the values';
  }
  if (tokens.fault) return { kind: 'impossible', reason: tokens.fault };

  const distinct = new Map(tokens.placements.map(({ blank }) => [blank.join(), blank]));
  const blanks = [...distinct.values()];
  const index = firstUnfit(blanks, values);
  if (index >= 0) return { kind: 'unfit', index };
  if (planned && compare(planned.plan, values, source.plan).kind === 'same') {
    return { kind: 'made', plan: planned.plan, blanks };
  }
  return { kind: 'impossible', reason: 'the markup depends on what the values are' };
}
