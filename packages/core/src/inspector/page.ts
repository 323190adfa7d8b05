import { engineOf, historyOf, type Cache } from '../cache/create-cache';
import type { Engine } from '../cache/engine';
import type { Meter } from '../telemetry/meter';
import { resultsBar, shareBar } from './charts';
import { countsOf, hitRateOf, totalOf } from '../telemetry/counts';
import { documentOf } from './document';
import { formatBytes, formatCount, formatShare, formatTime } from './format';
import { html, prose, type Content, type Html } from './html';
import { metersSection, NOT_MEASURED } from './meters-section';
import { notices, type Notice } from './notices';
import { note, remark, section, VERBATIM } from './parts';
import { pathsSection } from './paths-section';
import { profileSection } from './profile-section';
import { PURGE_FIELDS } from './purge';
import { Search } from './search';
import { reachOfPurge, summaryOf } from './store-status';
import { MISMATCH_MESSAGES } from './messages';

export interface View {
  /** What was typed into Find, if that was used. */
  find: string | undefined;
  notice: Notice | undefined;
}

const PURGE_EXAMPLES = { tag: 'product:42', path: '/products/42', component: 'ProductCard' };

function tile(title: string, value: string, detail: string, chart?: Html): Html {
  return html`<div class="tile">
    <span>${title}</span><strong>${value}</strong>${chart}<span>${detail}</span>
  </div>`;
}

function hitRateTile(title: string, meters: readonly Meter[], unit: string): Html {
  const counts = countsOf(meters);
  const detail = `of ${formatCount(totalOf(counts))} ${unit}`;
  return tile(title, formatShare(hitRateOf(counts)), detail, resultsBar(counts));
}

function totalTiles(cache: Cache, meters: readonly Meter[]): Html[] {
  const { entries, bytes, maxBytes } = cache.stats();
  const savedMs = meters.reduce((sum, meter) => sum + meter.savedMs, 0);
  const evictions = meters.reduce((sum, meter) => sum + meter.evictions, 0);
  const held = `${formatCount(entries)} entries, ${formatCount(evictions)} evicted`;
  const saved = engineOf(cache).settings.dryRun ? 'Render time it would save' : 'Render time saved';
  return [
    meters.some(({ missCost }) => missCost.isMeasured)
      ? tile(saved, formatTime(savedMs), 'by the quickest recent misses')
      : tile(saved, '–', NOT_MEASURED),
    tile(`Size, of ${formatBytes(maxBytes)}`, formatBytes(bytes), held, shareBar(bytes / maxBytes)),
  ];
}

function mismatchesSection(meters: readonly Meter[]): Content {
  const notes = meters.flatMap(({ layer, name, mismatchPlaces }) => {
    const places = [...new Set(mismatchPlaces)].map((place) => `Differs at ${place}. `);
    return places.length > 0 ? [note(name, [places, prose(MISMATCH_MESSAGES[layer])])] : [];
  });
  if (notes.length === 0) return false;
  return html`<section class="bad">
    <header>
      <h2>Mismatches</h2>
      ${remark('A real result differed from a stored one. `onEvent` is given a quote of both.')}
    </header>
    <ul>
      ${notes}
    </ul>
  </section>`;
}

function purgeSection(engine: Engine): Html {
  const forms = PURGE_FIELDS.map(
    (field) =>
      html`<form method="post">
        <label>
          By ${field}
          <input
            type="text"
            name="${field}"
            placeholder="${PURGE_EXAMPLES[field]}"
            ${VERBATIM}
            pattern=".*\\S.*"
            title="More than spaces"
            required
          />
        </label>
        <button type="submit">Purge ${field}</button>
      </form>`,
  );
  const reach = remark(reachOfPurge(engine.storeStatus));
  return section('Purge', reach, html`<div class="forms">${forms}</div>`);
}

export function renderPage(cache: Cache, { find, notice }: View): string {
  const engine = engineOf(cache);
  const history = historyOf(engine);
  const meters = engine.reporter.meters();
  const pages = meters.filter(({ layer }) => layer === 'page');
  const components = meters.filter(({ layer }) => layer === 'component');
  const data = meters.filter(({ layer }) => layer === 'data');
  const { version, profile } = engine.settings;
  const paths = pathsSection(engine.contents.entries(), new Search(engine, find ?? ''));
  // Results come first, so that they are in view. A fragment would scroll a later notice out of it.
  const isSearch = find !== undefined;
  const sections = [
    mismatchesSection(meters),
    purgeSection(engine),
    metersSection('page', pages, history),
    metersSection('component', components, history),
    metersSection('data', data, history),
    profileSection(cache.profile(), profile > 0),
    !isSearch && paths,
  ];
  const facts = html`<p class="soft">Process ${process.pid}${version && `, version ${version}`}</p>
    <p class="soft">${summaryOf(engine.storeStatus)}</p>`;
  return documentOf(
    facts,
    html`${notices(engine, notice)} ${isSearch && paths}
      <div class="tiles">
        ${hitRateTile('Page hit rate', pages, 'requests')}
        ${hitRateTile('Component hit rate', components, 'renders')} ${totalTiles(cache, meters)}
      </div>
      ${sections}`,
  );
}
