import { renderToStaticMarkup } from 'react-dom/server';
import type { Reason } from '../../telemetry/reasons';
import { plainElement } from '../internals/definition';
import type { Instance } from '../key/instance';
import { PropsEditor } from '../key/prop-path';
import { compare } from '../plan/compare';
import type { Plan } from '../plan/plan';
import { firstUnfit, type Blank, type TemplateValue } from '../plan/positions';
import { makeElement, inPlaceOf, type Element } from '../internals/react';
import { renderAside, type Finished } from '../record/aside';
import type { Frame } from '../record/frame';
import { planOf } from '../record/planner';
import { Tokens } from '../record/tokens';

/** A real render that a template is to be made from. */
interface TemplateSource extends Instance, Finished {
  values: readonly TemplateValue[];
  plan: Plan;
}

/** Renders the component on its own, without its holes, with something else for each value. */
function renderWith(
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

const LONG_TEXT = 'Mixed Case é '.repeat(80);

/** Of each trial's strings, a value gets the first that React does not treat specially there. */
const TRIALS = [
  { strings: [` <b a="1">&amp;'/${LONG_TEXT}`, ` ${LONG_TEXT}`], number: 123456789.125 },
  { strings: ['https://a.example/b?c'], number: -2 },
  { strings: ['7'], number: 1 },
];

function valuesFor(
  trial: (typeof TRIALS)[number],
  real: readonly TemplateValue[],
  blanks: readonly Blank[],
): TemplateValue[] {
  return real.map((value, index) => {
    if (typeof value === 'number') return trial.number;
    const own = blanks.filter((blank) => blank[0] === index);
    const fits = (text: string): boolean => firstUnfit(own, real.with(index, text)) < 0;
    return trial.strings.find(fits) ?? value;
  });
}

/**
 * Whether the template gives what the component gives, for values unlike those it was made from.
 * A token is an object, so a component that asks `typeof` first never touches it, and a harmless
 * first value may take the same branch. Real values that are awkward show what a token cannot.
 */
function passesTrials(source: TemplateSource, plan: Plan, blanks: readonly Blank[]): boolean {
  return TRIALS.every((trial) => {
    const values = valuesFor(trial, source.values, blanks);
    try {
      const real = planOf(renderWith(source, new Tokens([], []), (index) => values[index]));
      return real !== undefined && compare(plan, values, real.plan).kind === 'same';
    } catch {
      return false;
    }
  });
}

/** React knows which style properties take a unit, so ask it. */
function addUnits(tokens: Tokens): void {
  for (const { blank, styleName } of tokens.placements) {
    if (styleName === undefined) continue;
    const sample = renderToStaticMarkup(makeElement('i', { style: { [styleName]: 1 } }));
    if (sample.includes(':1px')) blank[1] = 'pixels';
  }
}

/** Renders again with tokens for values. The result counts only if filling it gives the real render. */
export function recordTemplate(source: TemplateSource): { plan: Plan; blanks: Blank[] } | Reason {
  const { state, values } = source;
  const tokens = new Tokens(state.options.templateProps ?? [], values);
  let planned;
  try {
    const root = renderWith(source, tokens, (index) => tokens.create(index));
    addUnits(tokens);
    planned = planOf(root, tokens);
  } catch {
    tokens.fault ??= 'the component throws when it is given stand-ins for the values';
  }
  if (tokens.fault) return { code: 'template', detail: tokens.fault };

  const distinct = new Map(tokens.placements.map(({ blank }) => [blank.join(), blank]));
  const blanks = [...distinct.values()];
  const index = firstUnfit(blanks, values);
  // React treats this value specially. Another may do.
  if (index >= 0) return { code: 'template-value', detail: state.options.templateProps?.[index] };
  const plan = planned?.plan;
  const isExact = plan !== undefined && compare(plan, values, source.plan).kind === 'same';
  if (isExact && passesTrials(source, plan, blanks)) return { plan, blanks };
  return { code: 'template', detail: 'the markup depends on what the values are' };
}
