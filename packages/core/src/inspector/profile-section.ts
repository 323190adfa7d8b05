import type { Profile, ProfiledComponent } from '../telemetry/profile';
import { shareBar } from './charts';
import { formatCount, formatShare, formatTime } from './format';
import { html, prose, type Html } from './html';
import { cause, livePart, note, remark, section, table, type Row } from './parts';
import { explainReason } from './messages';

const TITLE = 'What to cache next';
const FIGURES = ['Uses per render', 'Share of render', 'Props repeat', 'Expected saving'];
const MAX_ROWS = 8;
/** A component is listed if it would save this share of a render, or takes ten times as much. */
const WORTHWHILE_SHARE = 0.01;

function isWorthListing({ savingShare, share }: ProfiledComponent): boolean {
  return savingShare >= WORTHWHILE_SHARE || share >= 10 * WORTHWHILE_SHARE;
}

function notesOf({ code, live, deep = false, unkeyable, savingMs }: ProfiledComponent): Html[] {
  const notes = live.map((hole) => note('Would stay live', livePart(hole, deep)));
  if (unkeyable) {
    const message = explainReason('component', 'unkeyable-prop');
    notes.push(note('Needs a key', cause('unkeyable-prop', unkeyable, message)));
  }
  if (savingMs > 0 || unkeyable)
    notes.unshift(note('Paste', html`<code class="paste">${code}</code>`));
  return notes;
}

function rowOf(component: ProfiledComponent, renderShare: number | undefined): Row {
  const { name, instances, share, repeatRate, savingMs, savingShare } = component;
  const cells = [
    instances < 10 ? Number(instances.toPrecision(2)) : formatCount(instances),
    [formatShare(share), shareBar(share)],
    formatShare(repeatRate),
    savingMs > 0 ? `${formatTime(savingMs)} (${formatShare(savingShare)})` : 'none',
  ];
  if (renderShare !== undefined) cells.push(formatShare(savingShare * renderShare));
  return { name, cells, notes: notesOf(component) };
}

export function profileSection(profile: Profile, isOn: boolean): Html {
  const { renders, renderMs, renderShare, warning, advice, components } = profile;
  if (!isOn) {
    return section(TITLE, false, remark('Set `profile: 0.01` to sample one render in 100.'));
  }
  if (renders === 0) return section(TITLE, false, remark('No render has been sampled yet.'));

  const basis = `From ${formatCount(renders)} sampled renders of ${formatTime(renderMs)} on average.`;
  const hasRequests = renderShare !== undefined;
  const whole = hasRequests ? ` Rendering takes ${formatShare(renderShare)} of the CPU time.` : '';
  const headings = ['Component', ...FIGURES, ...(hasRequests ? ['Saving, of all CPU'] : [])];
  const listed = components.filter(isWorthListing).slice(0, MAX_ROWS);
  const rows = listed.map((component) => rowOf(component, renderShare));
  return section(TITLE, remark(`${basis}${whole} Savings of nested components overlap.`), [
    [warning, advice].map(
      (text) => text !== undefined && html`<p class="advice">${prose(text)}</p>`,
    ),
    rows.length > 0
      ? table(headings, rows)
      : remark('No component of yours that is not cached yet would save much.'),
  ]);
}
