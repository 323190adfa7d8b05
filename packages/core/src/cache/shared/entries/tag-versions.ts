// A tag's version is a random id that each purge replaces. A stored entry is valid only while its tags
// have the versions that it was saved with. None is written twice, so a lost one cannot come back.
import { HOUR_MS, isId, tagVersionKey, MAX_TAG_VERSION_TTL_MS, randomId } from '../layout';
import type { StoreClient } from '../store-client';

/** Versions by tag id. A tag whose version is missing or unreadable is left out. */
export type TagVersions = Map<string, string>;

function decodeVersion(value: Buffer | undefined): string | undefined {
  const version = value?.toString();
  return isId(version) ? version : undefined;
}

export async function readTagVersions(
  client: StoreClient,
  ids: readonly string[],
): Promise<TagVersions> {
  const values = await client.get(ids.map(tagVersionKey));
  const versions: TagVersions = new Map();
  ids.forEach((id, index) => {
    const version = decodeVersion(values[index]);
    if (version) versions.set(id, version);
  });
  return versions;
}

export async function changeTagVersions(
  client: StoreClient,
  ids: readonly string[],
  ttlMs = MAX_TAG_VERSION_TTL_MS,
): Promise<void> {
  const version = Buffer.from(randomId());
  await Promise.all(ids.map((id) => client.set(tagVersionKey(id), version, ttlMs)));
}

/** What the entries that are about to be written need of one tag's version. */
export interface VersionNeed {
  /** The longest of their lifetimes. */
  entryTtlMs: number;
  /** Then it is added without waiting for the read, which saves a round trip. */
  isLikelyNew: boolean;
}

/** Reads versions, and makes those that are lacking. */
export async function ensureTagVersions(
  client: StoreClient,
  needs: Map<string, VersionNeed>,
): Promise<TagVersions> {
  const fresh = randomId();
  const writeOf = (id: string, { entryTtlMs }: VersionNeed): [string, Buffer, number] => [
    tagVersionKey(id),
    Buffer.from(fresh),
    Math.max(HOUR_MS, 2 * entryTtlMs),
  ];
  const wanted = [...needs];
  const [values, added] = await Promise.all([
    client.get(wanted.map(([id]) => tagVersionKey(id))),
    Promise.all(wanted.map(([id, need]) => need.isLikelyNew && client.add(...writeOf(id, need)))),
  ]);
  const versions: TagVersions = new Map();
  const contested: string[] = [];

  /** Says whether `fresh` became the version. It did not if another process was first. */
  const create = async (id: string, need: VersionNeed, isDamaged: boolean): Promise<boolean> => {
    if (isDamaged) {
      await client.set(...writeOf(id, need));
      return true;
    }
    // One that was likely new has had its `add`.
    return !need.isLikelyNew && client.add(...writeOf(id, need));
  };
  const ensure = async ([id, need]: [string, VersionNeed], index: number): Promise<void> => {
    const version = added[index] ? fresh : decodeVersion(values[index]);
    if (version) versions.set(id, version);
    else if (await create(id, need, Boolean(values[index]))) versions.set(id, fresh);
    else contested.push(id);
  };
  await Promise.all(wanted.map(ensure));
  return new Map([...versions, ...(await readTagVersions(client, contested))]);
}
