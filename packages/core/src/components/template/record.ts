import { renderToStaticMarkup } from 'react-dom/server';
import type { Reason } from '../../telemetry/reasons';
import { compare } from '../plan/compare';
import type { Plan } from '../plan/plan';
import { firstUnfit, type Blank } from '../plan/positions';
import { makeElement } from '../internals/react';
import { planOf } from '../record/planner';
import { renderWith, type TemplateSource } from './rerender';
import { Tokens } from '../record/tokens';
import { passesTrials } from './trials';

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
