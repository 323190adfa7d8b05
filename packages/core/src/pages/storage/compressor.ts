import { ownBuffer } from '../../util/buffers';
import { encode, type Coding } from '../http/encodings';
import { bufferBytes, cutBytes, type Found, type Page } from './page';
import type { PageStore } from './page-store';
import { getOrAdd } from '../../util/maps';
import { MAX_QUEUED_COMPRESSIONS, MAX_RUNNING_COMPRESSIONS } from '../limits';
import { gzipPieces, type Lengths } from '../gaps/gzip';

/** The jobs that have yet to start. They are counted for the whole process, as the thread pool is. */
const queue: (() => Promise<void>)[] = [];
let running = 0;
/** Each settles when its copy is made, or has failed. */
const jobsByPage = new WeakMap<Page, Map<Coding, Promise<void>>>();

async function workThroughQueue(): Promise<void> {
  running += 1;
  while (queue.length > 0) await queue.shift()?.();
  running -= 1;
}

/** Gives the copy's size, and the step that adds it to the page. */
async function makeCopy(
  page: Page,
  coding: Coding,
  lengths: Lengths,
): Promise<[number, () => void]> {
  if (page.head.hasGaps) {
    const pieces = await gzipPieces({ body: page.body, gaps: page.head.gaps }, lengths);
    return [cutBytes(pieces.cut), () => (page.pieces = pieces)];
  }
  const copy = ownBuffer(await encode(page.body, coding));
  return [bufferBytes(copy), () => (page.encoded[coding] = copy)];
}

async function addCopy(
  store: PageStore,
  found: Found,
  coding: Coding,
  lengths: Lengths,
): Promise<void> {
  const { key, page } = found;
  try {
    const [size, add] = await makeCopy(page, coding, lengths);
    const { bytes } = page;
    if (!store.holds(found) || store.entries.resize(key, page, bytes + size)) return void add();
    // The page fits the budget only without the copy.
    store.entries.resize(key, page, bytes);
  } catch (error) {
    store.engine.reporter.meter('page', page.name).error(error, 'compress');
  }
  page.head.isCompressible = false;
}

/**
 * Gives a page its compressed copy, once however many ask. It never rejects. While the queue is full
 * it does nothing, and gives no promise.
 */
export function compress(
  store: PageStore,
  found: Found,
  coding: Coding,
  gapValues: readonly string[] = [],
): Promise<void> | undefined {
  const jobs = getOrAdd(jobsByPage, found.page, () => new Map());
  const known = jobs.get(coding);
  if (known || queue.length >= MAX_QUEUED_COMPRESSIONS) return known;

  const { sources } = found.page.head;
  const firstWithSource = gapValues.length - sources.length;
  const lengths = gapValues.map(({ length }, index) =>
    sources[index - firstWithSource]?.from === 'personal' ? undefined : length,
  );
  const done = new Promise<void>((resolve) => {
    queue.push(async () => {
      await addCopy(store, found, coding, lengths);
      jobs.delete(coding);
      if (jobs.size === 0) jobsByPage.delete(found.page);
      resolve();
    });
  });
  jobs.set(coding, done);
  if (running < MAX_RUNNING_COMPRESSIONS) void workThroughQueue();
  return done;
}
