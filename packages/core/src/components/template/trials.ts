// A token is an object, so a component that asks `typeof` first never touches it, and a harmless
// first value may take the same branch. Real values that are awkward show what a token cannot.
import { compare } from '../plan/compare';
import type { Plan } from '../plan/plan';
import { firstUnfit, type Blank, type TemplateValue } from '../plan/positions';
import { planOf } from '../record/planner';
import { renderWith, type TemplateSource } from './rerender';
import { Tokens } from '../record/tokens';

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

/** Whether the template gives what the component gives, for values unlike those it was made from. */
export function passesTrials(
  source: TemplateSource,
  plan: Plan,
  blanks: readonly Blank[],
): boolean {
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
