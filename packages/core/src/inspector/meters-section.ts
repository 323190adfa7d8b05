import type { Layer } from '../telemetry/events';
import type { Meter, Tally } from '../telemetry/meter';
import { OTHER_NAMES } from '../telemetry/reporter';
import { resultsBar, trafficChart } from './charts';
import { countsOf, hitRateOf, RESULTS, totalOf } from '../telemetry/counts';
import { formatBytes, formatCount, formatShare, formatTime } from './format';
import { STEP_MS, STEPS, type History } from '../telemetry/history';
import { html, type Html } from './html';
import { cause, livePart, note, purgeButton, remark, section, table, type Row } from './parts';
import { explainFault, explainReason } from './messages';
import { forecastNotes, lossNotes } from './verdicts';
import { describeInput } from '../telemetry/input-names';
import { cureFor, MANY_VALUES } from '../telemetry/inputs';

const MAX_ROWS = 200;

export const NOT_MEASURED = 'not measured yet';

const TEXTS = {
  page: {
    title: 'Pages',
    columns: ['Rule', 'Requests'],
    empty: 'No request has matched a rule. Add rules with the `pages` option.',
  },
  data: {
    title: 'Data',
    columns: ['Function', 'Calls'],
    empty: 'No cached function has been called. Wrap a loader in `cachedData()`.',
  },
  component: {
    title: 'Components',
    columns: ['Component', 'Renders'],
    empty:
      'No cached component has been rendered. Wrap one in `cached()`, and render with the functions of `/server` or through `withDocumentCache`.',
  },
};

function tallyNotes(
  kind: string,
  tallies: Map<string, Tally>,
  explain: (code: string) => string,
): Html[] {
  const reasons = [...tallies].filter(([code]) => code !== 'dry-run');
  const commonestFirst = reasons.sort(([, a], [, b]) => b.count - a.count);
  return commonestFirst.map(([code, { count, detail }]) =>
    note(`${kind} × ${formatCount(count)}`, cause(code, detail, explain(code))),
  );
}

function inputNote([input, count]: [string, number]): Html {
  if (count < MANY_VALUES) {
    const what = input === 'cookie' ? 'any consent cookie in it' : 'it';
    const message = `The app reads it, so ${what} is in the key. Values so far: ${count}.`;
    return note('Input', cause(describeInput(input), undefined, message));
  }
  const message = `It has ${MANY_VALUES} values or more, and each needs its own page. Reduce it to what matters: \`${cureFor(input)}\``;
  return note('Input that costs hits', cause(describeInput(input), undefined, message));
}

function notesOf(meter: Meter): Html[] {
  const explain = (code: string): string => explainReason(meter.layer, code);
  return [
    ...lossNotes(meter),
    ...forecastNotes(meter),
    ...meter.inputs.counts().map(inputNote),
    ...tallyNotes('Bypassed', meter.bypasses, explain),
    ...tallyNotes('Not stored', meter.unstored, explain),
    ...tallyNotes('Missed again', meter.repeats, explain),
    ...tallyNotes('Failed', meter.faults, explainFault),
    ...[...meter.holes.values()].map((hole) => note('Stays live', livePart(hole, meter.isDeep))),
  ];
}

function rowOf(meter: Meter, history: History): Row {
  const counts = countsOf([meter]);
  const { count, totalMs } = meter.renders;
  const cells = [
    formatCount(totalOf(counts)),
    [formatShare(hitRateOf(counts)), resultsBar(counts)],
    trafficChart(history.stepsOf(meter)),
    count > 0 ? formatTime(totalMs / count) : '–',
    meter.missCost.isMeasured
      ? formatTime(meter.savedMs)
      : html`<span class="wraps">${NOT_MEASURED}</span>`,
    ...(meter.forecast ? [formatCount(meter.forecast.differed)] : []),
    formatCount(meter.entries),
    formatBytes(meter.bytes),
    meter.layer === 'component' &&
      meter.name !== OTHER_NAMES &&
      purgeButton('component', meter.name),
  ];
  return { name: meter.name, cells, notes: notesOf(meter) };
}

/** The meters of one layer, busiest first. */
export function metersSection(layer: Layer, meters: readonly Meter[], history: History): Html {
  const { title, columns, empty } = TEXTS[layer];
  if (meters.length === 0) return section(title, false, remark(empty));

  const busiest = meters.toSorted((a, b) => totalOf(countsOf([b])) - totalOf(countsOf([a])));
  const rows = busiest.slice(0, MAX_ROWS).map((meter) => rowOf(meter, history));
  const recent = `Last ${formatTime(STEPS * STEP_MS)}`;
  const figures = meters.some(({ forecast }) => forecast)
    ? ['Would hit', recent, 'Miss takes', 'Would save', 'Would differ']
    : ['Hit rate', recent, 'Miss takes', 'Time saved'];
  const legend = RESULTS.map((result) => html`<span class="${result}">${result}</span>`);
  return section(title, html`<p class="legend">${legend}</p>`, [
    table([...columns, ...figures, 'Entries', 'Size', ''], rows),
    meters.length > MAX_ROWS && remark(`The busiest ${MAX_ROWS} of ${meters.length} are shown.`),
  ]);
}
