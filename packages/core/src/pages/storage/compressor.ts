import { ownBuffer } from '../../model/buffers';
import { encode, type Coding } from '../http/encodings';
import { bufferBytes, type Found, type Page } from './page';
import type { Shelf } from './shelf';

const running = new WeakMap<Page, Partial<Record<Coding, Promise<void>>>>();

async function addCopy(shelf: Shelf, found: Found, coding: Coding): Promise<void> {
  const { key, page } = found;
  const { memory, reporter } = shelf.engine;
  try {
    const copy = ownBuffer(await encode(page.body, coding));
    const { bytes } = page;
    if (!shelf.holds(found) || memory.set(key, page, bytes + bufferBytes(copy))) {
      page.encoded[coding] = copy;
      return;
    }
    // The page fits the budget only without the copy.
    memory.set(key, page, bytes);
  } catch (error) {
    reporter.meter('page', page.name).error(error, 'compress');
  }
  page.head.compressible = false;
}

/** Gives a page its compressed copy, once however many ask. It never rejects. */
export function compress(shelf: Shelf, found: Found, coding: Coding): Promise<void> {
  const jobs = running.get(found.page) ?? {};
  running.set(found.page, jobs);
  return (jobs[coding] ??= addCopy(shelf, found, coding).finally(() => {
    delete jobs[coding];
    if (Object.keys(jobs).length === 0) running.delete(found.page);
  }));
}
