import { ownBuffer } from '../../util/buffers';
import { encode, type Coding } from '../http/encodings';
import { bufferBytes, type Found, type Page } from './page';
import type { PageStore } from './page-store';

const running = new WeakMap<Page, Partial<Record<Coding, Promise<void>>>>();

async function addCopy(store: PageStore, found: Found, coding: Coding): Promise<void> {
  const { key, page } = found;
  try {
    const copy = ownBuffer(await encode(page.body, coding));
    const { bytes } = page;
    if (!store.holds(found) || store.entries.resize(key, page, bytes + bufferBytes(copy))) {
      page.encoded[coding] = copy;
      return;
    }
    // The page fits the budget only without the copy.
    store.entries.resize(key, page, bytes);
  } catch (error) {
    store.engine.reporter.meter('page', page.name).error(error, 'compress');
  }
  page.head.compressible = false;
}

/** Gives a page its compressed copy, once however many ask. It never rejects. */
export function compress(store: PageStore, found: Found, coding: Coding): Promise<void> {
  const jobs = running.get(found.page) ?? {};
  running.set(found.page, jobs);
  return (jobs[coding] ??= addCopy(store, found, coding).finally(() => {
    delete jobs[coding];
    if (Object.keys(jobs).length === 0) running.delete(found.page);
  }));
}
