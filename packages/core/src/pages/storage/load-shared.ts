import type { StoreBudget } from '../../cache/shared/shared-tier';
import type { Page, PageEntry } from './page';
import type { PageKey } from './page-key';
import type { PageStore } from './page-store';
import { EVERYONE, mergeIndexes, mergeNames } from './variant-index';

type Loaded = PageEntry | undefined;

function keepIndex(store: PageStore, pageKey: PageKey, theirs: Loaded): void {
  if (!theirs || !('list' in theirs)) return;
  const ours = store.indexOf(pageKey);
  store.entries.keep(pageKey.indexKey, ours ? mergeIndexes(ours, theirs, Date.now()) : theirs);
}

/** Each render that agrees with a shared page renews it, and none opens one that is closed. */
function isNewer(theirs: Page, ours: Page): boolean {
  if (!theirs.sharing || !ours.sharing)
    return theirs.lifetime.freshUntil > ours.lifetime.freshUntil;
  if (ours.sharing.state === 'closed') return false;
  return theirs.sharing.state === 'closed' || theirs.lifetime.bornAt > ours.lifetime.bornAt;
}

function keepIfNewer(store: PageStore, key: string, theirs: Loaded): void {
  if (!theirs || 'list' in theirs) return;
  const ours = store.entries.get(key);
  const isNews =
    'note' in theirs
      ? theirs.note.time > (store.noteAt(key)?.time ?? 0)
      : !ours || isNewer(theirs, ours as Page);
  if (isNews) store.entries.keep(key, theirs);
}

/** Copies what the shared tier has for a request into this process. It never rejects. */
export async function loadShared(
  store: PageStore,
  pageKey: PageKey,
  noteKeys: string[],
  budget?: StoreBudget,
): Promise<void> {
  try {
    // The pages are asked for along with their index, on the guess that `Vary` is as last seen.
    const guessed = [pageKey.indexKey, ...pageKey.keysFor(store.varyOf(pageKey)), ...noteKeys];
    let corrected: string[] = [];
    const more = ([index]: Loaded[]): string[] => {
      const stored = index && 'list' in index ? index.list.vary : [];
      const names = mergeNames(store.varyOf(pageKey), stored);
      return (corrected = pageKey.keysFor(names).filter((key) => !guessed.includes(key)));
    };
    const loaded = await store.entries.load(guessed, { budget, more });
    const entries = new Map([...guessed, ...corrected].map((key, at) => [key, loaded[at]]));
    keepIndex(store, pageKey, entries.get(pageKey.indexKey));
    for (const key of noteKeys) keepIfNewer(store, key, entries.get(key));

    const vary = store.varyOf(pageKey);
    const isDisputed = store.isDisputed(pageKey);
    for (const key of pageKey.keysFor(vary)) {
      if (isDisputed && key === pageKey.keyFor(vary, EVERYONE)) store.entries.drop(key, null);
      else keepIfNewer(store, key, entries.get(key));
    }
  } catch (error) {
    store.engine.reporter.error(error, 'store-read');
  }
}
