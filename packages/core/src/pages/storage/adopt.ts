import type { SharedTier, StoreBudget } from '../../cache/shared-tier';
import type { PortableEntry } from '../../model/entry';
import type { Address } from './address';
import { EVERYONE, mergeDirectories, mergeNames } from './directory';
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

async function load(
  shelf: Shelf,
  shared: SharedTier,
  address: Address,
  budget: StoreBudget | undefined,
): Promise<void> {
  // The pages are asked for along with the directory, on the guess that `Vary` is as last seen.
  const guessed = [address.directoryKey, ...address.keysFor(shelf.varyOf(address))];
  let corrected: string[] = [];
  const more = ([directory]: (PortableEntry | undefined)[]): string[] => {
    const names = mergeNames(shelf.varyOf(address), importDirectory(directory)?.listing.vary);
    return (corrected = address.keysFor(names).filter((key) => !guessed.includes(key)));
  };
  const loaded = await shared.load(guessed, { budget, more });
  const entries = new Map([...guessed, ...corrected].map((key, index) => [key, loaded[index]]));
  adoptDirectory(shelf, address, entries.get(address.directoryKey));

  const vary = shelf.varyOf(address);
  const isDisputed = (shelf.directoryOf(address)?.listing.disputedUntil ?? 0) > Date.now();
  for (const key of address.keysFor(vary)) {
    if (isDisputed && key === address.keyFor(vary, EVERYONE)) shelf.engine.memory.delete(key);
    else adoptPage(shelf, key, entries.get(key));
  }
}

/** Copies what the shared tier has for a request into this process. It never rejects. */
export function adopt(
  shelf: Shelf,
  address: Address,
  budget?: StoreBudget,
): Promise<void> | undefined {
  const { shared, reporter } = shelf.engine;
  if (!shared?.available) return undefined;
  return load(shelf, shared, address, budget).catch((error: unknown) =>
    reporter.error(error, 'store-read'),
  );
}
