import { RESULTS, totalOf, type Counts } from '../telemetry/counts';
import { formatCount, formatShare, formatTime } from './format';
import { STEP_MS, STEPS } from '../telemetry/history';
import { html, type Content, type Html } from './html';

// Sizes are SVG attributes, because the page's policy forbids inline styles.

function chart(kind: string, label: string, width: number, shapes: Content): Html {
  return html`<svg class="${kind}" role="img" viewBox="0 0 ${width} 1" preserveAspectRatio="none">
    <title>${label}</title>
    ${shapes}
  </svg>`;
}

/** Each result that occurred, with where it starts and its size, as shares of `scale`. */
function stack(counts: Counts, scale: number): { result: string; start: number; size: number }[] {
  let end = 0;
  return RESULTS.filter((result) => counts[result] > 0).map((result) => {
    const size = counts[result] / scale;
    end += size;
    return { result, start: end - size, size };
  });
}

function rect(kind: string, box: [x: number, y: number, width: number, height: number]): Html {
  const [x, y, width, height] = box.map((value) => Number(value.toFixed(3)));
  return html`<rect class="${kind}" x="${x}" y="${y}" width="${width}" height="${height}" />`;
}

export function resultsBar(counts: Counts): Html {
  const label = RESULTS.map((result) => `${formatCount(counts[result])} ${result}`).join(', ');
  const parts = stack(counts, totalOf(counts));
  const shapes = parts.map(({ result, start, size }) => rect(result, [start, 0, size, 1]));
  return chart('bar', label, 1, shapes);
}

export function shareBar(share: number): Html {
  const size = Math.min(1, Math.max(0, share));
  return chart('bar', formatShare(share), 1, rect('share', [0, 0, size, 1]));
}

/** One column for each step, with the newest at the right. */
export function trafficChart(steps: readonly Counts[]): Html {
  const peak = Math.max(...steps.map(totalOf));
  const shapes = steps.map((counts, index) => {
    const x = STEPS - steps.length + index;
    const parts = stack(counts, peak);
    return parts.map(({ result, start, size }) => rect(result, [x, 1 - start - size, 0.8, size]));
  });
  const label = `At most ${formatCount(peak)} in ${formatTime(STEP_MS)}`;
  return chart('traffic', label, STEPS, shapes);
}
