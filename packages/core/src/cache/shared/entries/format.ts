import { createCipheriv, createDecipheriv, createHash, randomBytes } from 'node:crypto';
import { ownBuffer } from '../../../util/buffers';
import type { SharedEntry } from '../../entry';
import type { Settings } from '../../options';

const MAGIC = Buffer.from('ssr1');
const CIPHER = 'aes-256-gcm';
const NONCE_AT = 4;
const AUTH_TAG_AT = 16;
const LENGTH_AT = 32;
const SEALED_AT = 36;

/** Where an entry is stored, and what opens it. The store never sees the secret. */
export interface EntryLocation {
  key: string;
  secret: Buffer;
}

/** The state of the store's bookkeeping when an entry was last known to be valid. */
export interface Proof {
  epoch: string;
  position: number;
  /** The version of each of the entry's tags, in their order. */
  marks: string[];
}

/** An entry as it was when it was saved, but for its sequence number, which means nothing elsewhere. */
export interface Serialized {
  json: string;
  body: Buffer | undefined;
}

export interface StoredEntry {
  entry: Omit<SharedEntry, 'sequence'>;
  proof: Proof;
}

type SealedFields = Pick<SharedEntry, 'layer' | 'name' | 'tags' | 'data'> & {
  expiresAt: number | null;
  hasBody: boolean;
};

/** A dry run stores what no visitor may be served, so its entries lie apart. */
export function locationOf(
  { version, dryRun }: Pick<Settings, 'version' | 'dryRun'>,
  key: string,
): EntryLocation {
  const name = `${dryRun ? 'dry run ' : ''}${version.length}:${version}${key}`;
  const hash = createHash('sha512').update(name, 'utf16le');
  const bytes = hash.digest();
  return { key: `entry:${bytes.toString('base64url', 0, 24)}`, secret: bytes.subarray(32) };
}

export function serialize({ layer, name, tags, expiresAt, data, body }: SharedEntry): Serialized {
  // JSON writes Infinity as null.
  const fields: SealedFields = { layer, name, tags, expiresAt, data, hasBody: body !== undefined };
  return { json: JSON.stringify(fields), body };
}

/**
 * Tags may hold user ids, yet a reader needs them back, so they are encrypted and not hashed.
 * The cipher's tag covers the body too, and is the check against damage.
 */
export function encodeEntry(
  { secret }: EntryLocation,
  serialized: Serialized,
  proof: Proof,
): Buffer {
  const body = serialized.body ?? Buffer.alloc(0);
  const nonce = randomBytes(AUTH_TAG_AT - NONCE_AT);
  const cipher = createCipheriv(CIPHER, secret, nonce).setAAD(body);
  const sealed = cipher.update(`[${JSON.stringify(proof)},${serialized.json}]`, 'utf8');
  cipher.final();
  const length = Buffer.alloc(SEALED_AT - LENGTH_AT);
  length.writeUInt32BE(sealed.length);
  return Buffer.concat([MAGIC, nonce, cipher.getAuthTag(), length, sealed, body]);
}

/** `undefined` for anything that `encodeEntry` did not write for this location. */
export function decodeEntry({ secret }: EntryLocation, value?: Buffer): StoredEntry | undefined {
  if (!value || value.length < SEALED_AT) return undefined;
  if (!MAGIC.equals(value.subarray(0, NONCE_AT))) return undefined;
  const bodyAt = SEALED_AT + value.readUInt32BE(LENGTH_AT);
  if (bodyAt > value.length) return undefined;
  const body = value.subarray(bodyAt);
  try {
    const decipher = createDecipheriv(CIPHER, secret, value.subarray(NONCE_AT, AUTH_TAG_AT));
    decipher.setAuthTag(value.subarray(AUTH_TAG_AT, LENGTH_AT)).setAAD(body);
    const json = decipher.update(value.subarray(SEALED_AT, bodyAt));
    decipher.final();
    const [proof, { hasBody, ...fields }] = JSON.parse(json.toString()) as [Proof, SealedFields];
    const expiresAt = fields.expiresAt ?? Infinity;
    return { proof, entry: { ...fields, expiresAt, ...(hasBody && { body: ownBuffer(body) }) } };
  } catch {
    return undefined;
  }
}
