import { LRUCache } from 'lru-cache';
import { engineOf } from '../../cache/create-cache';
import type { Engine } from '../../cache/engine';
import { currentScope } from '../../request/scope';
import { processWide } from '../../util/process-wide';
import { warnOnce } from '../../util/warn';
import type { PageSettings } from '../config/settings';
import { MAX_PAGE_NOTES, MIN_CAPTURE_BUDGET_BYTES } from '../limits';
import { Members } from '../personal/members';
import { Admission } from '../storage/admission';
import { CaptureBudget } from '../storage/body-buffer';
import { PageStore } from '../storage/page-store';
import { RecentKeys } from '../storage/recent-keys';
import { watchFetchHeaders, watchSearchParams } from '../watch/fetch-watch';
import { UnsentMarks } from './unsent-marks';

const MAX_NAMED_WRITES = 1000;

/** What the page cache keeps for one config, in whichever server. */
export interface Middleware {
  settings: PageSettings;
  engine: Engine;
  store: PageStore;
  /** Whether any of its pages is keyed on what the app reads. */
  watchesReads: boolean;
  /** The keys whose last answer could not be stored, or not in time. Their requests do not queue. */
  unstorable: RecentKeys;
  /** By a page's base key: the input by which its last render was one visitor's. */
  identities: LRUCache<string, string>;
  admission: Admission;
  members: Members;
  /** The ids of the writes since which this process has read the store's purges. */
  heardWrites: LRUCache<string, true>;
  /** The method and path of the writes that this process has taken, by their time. */
  writes: LRUCache<number, string>;
  /** Present in a dry run. */
  unsentMarks: UnsentMarks | undefined;
  captureBudget: CaptureBudget;
  /** The keys of the pages that are being rendered in the background. */
  refreshing: Set<string>;
}

/** Where there are any, a request that matches none here may yet meet one further in. */
export const rulesInProcess = processWide('rules', () => ({ exist: false }));

/** Lets each request learn of the purges that it makes. */
function trackPurges(engine: Engine): void {
  engine.onOwnPurge = (stored) => {
    const purges = currentScope()?.request?.purges;
    if (!purges) return;
    const forget = (): void => void purges.pending.delete(settled);
    const settled = stored.then(forget, forget);
    purges.count += 1;
    if (engine.settings.store) purges.pending.add(settled);
  };
}

function announceIfOff({ rules }: PageSettings, { enabled, settings }: Engine): void {
  if (settings.cachesPages || !enabled || rules.length === 0) return;
  const fix = 'To try them, set enabled: true.';
  warnOnce('development', `page rules are off, because NODE_ENV is development. ${fix}`);
}

export function createMiddleware(settings: PageSettings): Middleware {
  const engine = engineOf(settings.cache);
  const rules = engine.settings.cachesPages ? settings.rules : [];
  const watchesReads = rules.some((rule) => !rule.trustKey);
  if (watchesReads) watchSearchParams();
  if (watchesReads && settings.adapter.usesFetch) watchFetchHeaders();
  if (rules.length > 0) rulesInProcess.exist = true;
  if (settings.ownWrites) trackPurges(engine);
  announceIfOff(settings, engine);
  for (const { name } of settings.rules) {
    engine.rulePaths.add(name);
    // Each rule's series exist from the start, at zero.
    engine.reporter.meter('page', name);
  }

  const store = new PageStore(engine);
  const captureBytes = Math.max(engine.settings.maxBytes, MIN_CAPTURE_BUDGET_BYTES);
  return {
    settings,
    engine,
    store,
    watchesReads,
    unstorable: new RecentKeys(engine.settings.maxBytes),
    identities: new LRUCache({ max: MAX_PAGE_NOTES }),
    admission: new Admission(),
    members: new Members(store),
    heardWrites: new LRUCache({ max: MAX_PAGE_NOTES }),
    writes: new LRUCache({ max: MAX_NAMED_WRITES }),
    unsentMarks: engine.settings.dryRun ? new UnsentMarks() : undefined,
    captureBudget: engine.part('captures', () => new CaptureBudget(captureBytes)),
    refreshing: new Set(),
  };
}
