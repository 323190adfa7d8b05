import type { SharedTier } from '../../cache/shared-tier';
import type { PortableEntry } from '../../model/entry';
import type { Address } from './address';
import { EVERYONE, mergeDirectories } from './directory';
import { importDirectory, importPage } from './portable';
import type { Shelf } from './shelf';

function adoptDirectory(shelf: Shelf, address: Address, entry: PortableEntry | undefined): void {
  const theirs = importDirectory(entry);
  if (!theirs) return;
  const ours = shelf.directoryOf(address);
  const merged = ours ? mergeDirectories(ours, theirs, Date.now()) : theirs;
  shelf.engine.keep(address.directoryKey, merged);
}

function adoptPage(shelf: Shelf, key: string, entry: PortableEntry | undefined): void {
  const page = importPage(entry);
  const held = shelf.pageAt(key);
  if (page && page.lifetime.freshUntil > (held?.lifetime.freshUntil ?? -Infinity)) {
    shelf.engine.keep(key, page);
  }
}

async function load(shelf: Shelf, shared: SharedTier, address: Address): Promise<void> {
  // The pages are asked for along with the directory, on the guess that `Vary` is as last seen.
  const guessed = address.keysFor(shelf.varyOf(address));
  const [directory, ...guesses] = await shared.load([address.directoryKey, ...guessed]);
  adoptDirectory(shelf, address, directory);

  const vary = shelf.varyOf(address);
  const keys = address.keysFor(vary);
  const entries = keys[0] === guessed[0] ? guesses : await shared.load(keys);
  const isDisputed = (shelf.directoryOf(address)?.listing.disputedUntil ?? 0) > Date.now();
  keys.forEach((key, index) => {
    if (isDisputed && key === address.keyFor(vary, EVERYONE)) shelf.engine.memory.delete(key);
    else adoptPage(shelf, key, entries[index]);
  });
}

/** Copies what the shared tier has for a request into this process, within one deadline. */
export function adopt(shelf: Shelf, address: Address): Promise<void> | undefined {
  const { shared, settings, reporter } = shelf.engine;
  if (!shared?.available) return undefined;
  return new Promise((resolve) => {
    // `setImmediate` lets an answer that arrived while the event loop was busy be read first.
    const deadline = setTimeout(() => setImmediate(resolve), settings.storeTimeoutMs);
    void load(shelf, shared, address)
      .catch((error: unknown) => reporter.error(error, 'store-read'))
      .finally(() => {
        clearTimeout(deadline);
        resolve();
      });
  });
}
