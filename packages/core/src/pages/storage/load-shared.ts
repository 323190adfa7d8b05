import type { StoreBudget } from '../../cache/shared/shared-tier';
import type { Page } from './page';
import type { PageKey } from './page-key';
import type { PageStore } from './page-store';
import { EVERYONE, mergeIndexes, mergeNames, type VariantIndex } from './variant-index';

type Loaded = Page | VariantIndex | undefined;

function keepIndex(store: PageStore, pageKey: PageKey, theirs: Loaded): void {
  if (!theirs || !('list' in theirs)) return;
  const ours = store.indexOf(pageKey);
  store.entries.keep(pageKey.indexKey, ours ? mergeIndexes(ours, theirs, Date.now()) : theirs);
}

function keepIfFresher(store: PageStore, key: string, page: Loaded): void {
  const heldUntil = store.pageAt(key)?.lifetime.freshUntil ?? -Infinity;
  if (page && 'body' in page && page.lifetime.freshUntil > heldUntil) store.entries.keep(key, page);
}

async function load(store: PageStore, pageKey: PageKey, budget?: StoreBudget): Promise<void> {
  // The pages are asked for along with their index, on the guess that `Vary` is as last seen.
  const guessed = [pageKey.indexKey, ...pageKey.keysFor(store.varyOf(pageKey))];
  let corrected: string[] = [];
  const more = ([index]: Loaded[]): string[] => {
    const names = mergeNames(
      store.varyOf(pageKey),
      index && 'list' in index ? index.list.vary : [],
    );
    return (corrected = pageKey.keysFor(names).filter((key) => !guessed.includes(key)));
  };
  const loaded = await store.entries.load(guessed, { budget, more });
  const entries = new Map([...guessed, ...corrected].map((key, at) => [key, loaded[at]]));
  keepIndex(store, pageKey, entries.get(pageKey.indexKey));

  const vary = store.varyOf(pageKey);
  const isDisputed = (store.indexOf(pageKey)?.list.disputedUntil ?? 0) > Date.now();
  for (const key of pageKey.keysFor(vary)) {
    if (isDisputed && key === pageKey.keyFor(vary, EVERYONE)) store.entries.drop(key, null);
    else keepIfFresher(store, key, entries.get(key));
  }
}

/** Copies what the shared tier has for a request into this process. It never rejects. */
export function loadShared(store: PageStore, key: PageKey, budget?: StoreBudget): Promise<void> {
  const report = (error: unknown): void => store.engine.reporter.error(error, 'store-read');
  return load(store, key, budget).catch(report);
}
