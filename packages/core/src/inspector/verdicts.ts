// What the inspector concludes from the counts of one rule, function or component.
import type { Meter } from '../telemetry/meter';
import { countsOf, totalOf } from '../telemetry/counts';
import { formatCount } from './format';
import { prose, type Html } from './html';
import { LOSS_MESSAGES } from './messages';
import { note } from './parts';

/** Before this many uses, the misses may be those of a cold cache. */
const FEWEST_USES = { page: 200, data: 200, component: 2000 };

function costsMoreThanItSaves(meter: Meter): boolean {
  if (totalOf(countsOf([meter])) < FEWEST_USES[meter.layer]) return false;
  if (meter.hitCount === 0) return true;
  if (meter.layer === 'component') return meter.balance < 0;
  return meter.missCost.isMeasured && meter.savedMs < meter.overhead.totalMs;
}

export function lossNotes(meter: Meter): Html[] {
  if (!costsMoreThanItSaves(meter)) return [];
  return [note('Costs more than it saves', prose(LOSS_MESSAGES[meter.layer]))];
}

/** A dry run's answer to whether any visitor would have got something else, and where. */
export function forecastNotes({ forecast, hitCount, mismatchPlaces }: Meter): Html[] {
  if (!forecast || hitCount === 0) return [];
  const { agreed, differed, settled, unsettled } = forecast;
  const unknown = hitCount - agreed - differed;
  const sentences = [
    `${formatCount(agreed)} would have agreed with the real result, and ${formatCount(differed)} would have differed.`,
    unknown > 0 &&
      `${formatCount(unknown)} could not be compared, because the real one failed, had no body or was streamed in other parts.`,
    settled > 0 &&
      `After ${formatCount(settled)} of the differences the next render agreed with the new one, as when the content changes within its \`ttl\`.`,
    unsettled > 0 &&
      `After ${formatCount(unsettled)} it differed again or was the old one, so it depends on something outside its key, such as the visitor.`,
  ];
  const latest = differed > 0 && ` The latest place was ${mismatchPlaces.at(-1)}.`;
  return [note('Would-be hits', [prose(sentences.filter(Boolean).join(' ')), latest])];
}
