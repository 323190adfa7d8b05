import { missingDirectoryTags } from '../../../keys/tags';
import { nextSequence } from '../../../util/sequence';
import type { SharedEntry } from '../../entry';
import { ANY_DIRECTORY_ID, tagId } from '../layout';
import { decodeEntry, locationOf, type EntryLocation, type StoredEntry } from './format';
import { readTagVersions, type TagVersions } from './tag-versions';
import type { Writer, TierParts } from './writer';

export type FoundEntries = (SharedEntry | undefined)[];
type MoreKeys = (unchecked: FoundEntries) => string[];

interface Candidate extends StoredEntry {
  location: EntryLocation;
  tagIds: string[];
}

interface Fetched {
  candidates: (Candidate | undefined)[];
  probe: (Buffer | undefined)[];
}

/**
 * A page of the first release has no directory tags. It is given them, and in the store any purge
 * of a pattern ends it: that tag has no mark, so it must have no version.
 */
function candidateOf({ entry, proof }: StoredEntry, location: EntryLocation): Candidate {
  const tagIds = entry.tags.map(tagId);
  const missing = missingDirectoryTags(entry.tags);
  if (missing.length > 0) tagIds.push(ANY_DIRECTORY_ID);
  return { entry: { ...entry, tags: [...entry.tags, ...missing] }, proof, location, tagIds };
}

function tagIdsOf(candidates: Fetched['candidates']): Set<string> {
  return new Set(candidates.flatMap((candidate) => candidate?.tagIds ?? []));
}

/** Reads entries from the store, and leaves out those that are expired or purged. */
export class Reader {
  constructor(
    private readonly parts: TierParts,
    private readonly writer: Writer,
  ) {}

  /** Two round trips: the entries, then their tags' versions. A third if `more` brings other tags. */
  async read(keys: readonly string[], more?: MoreKeys): Promise<FoundEntries> {
    const { client, journal } = this.parts;
    const first = await this.fetch(keys, journal.probeKeys());
    const moreKeys = more?.(first.candidates.map((each) => each && { ...each.entry, sequence: 0 }));
    const tagIds = tagIdsOf(first.candidates);
    const [tagVersions, second] = await Promise.all([
      readTagVersions(client, [...tagIds]),
      this.fetch(moreKeys ?? []),
      journal.follow(first.probe),
    ]);
    const otherIds = [...tagIdsOf(second.candidates)].filter((id) => !tagIds.has(id));
    for (const [id, version] of await readTagVersions(client, otherIds))
      tagVersions.set(id, version);
    const candidates = [...first.candidates, ...second.candidates];

    // Every purge known so far is checked now. Any other will get a higher number than this.
    const sequence = nextSequence();
    return candidates.map((candidate) =>
      candidate && this.isValid(candidate, tagVersions)
        ? { ...candidate.entry, sequence }
        : undefined,
    );
  }

  private async fetch(keys: readonly string[], probeKeys: string[] = []): Promise<Fetched> {
    const { client, owner } = this.parts;
    const locations = keys.map((key) => locationOf(owner.settings, key));
    const beingRemoved = new Set(locations.filter((location) => this.writer.isRemoving(location)));
    const values = await client.get([...locations.map((location) => location.key), ...probeKeys]);
    const candidates = locations.map((location, index): Candidate | undefined => {
      const stored = beingRemoved.has(location) ? undefined : decodeEntry(location, values[index]);
      return stored && candidateOf(stored, location);
    });
    return { candidates, probe: values.slice(keys.length) };
  }

  private isValid(
    { entry, proof, location, tagIds }: Candidate,
    tagVersions: TagVersions,
  ): boolean {
    const { journal, purger } = this.parts;
    const { history } = journal;
    if (history?.epoch !== proof.epoch || entry.expiresAt <= Date.now()) return false;
    if (purger.covers(tagIds) || this.writer.isRemoving(location)) return false;
    return tagIds.every(
      (id, index) =>
        tagVersions.get(id) === proof.marks[index] && !history.wasPurgedAfter(proof.position, id),
    );
  }
}
