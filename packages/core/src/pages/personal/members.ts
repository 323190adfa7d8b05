// Who is asking for a shared page, and what is known of them and of the rule.
import { LRUCache } from 'lru-cache';
import type { EntryMeta } from '../../cache/entry';
import { digest } from '../../keys/key-of';
import { getOrAdd } from '../../util/maps';
import { detach } from '../../util/strings';
import { NO_CREDENTIALS, secretsOf, type Credentials } from '../http/credentials';
import { MAX_VARIANTS } from '../limits';
import type { PageHead } from '../storage/page';
import { indexKeyOf } from '../storage/page-key';
import type { PageStore } from '../storage/page-store';
import { createNote } from '../storage/sharing';
import { MANY_VALUES } from './range';
import type { Personal } from './values';

/** A role can be taken away, and what the layout shows for it with it. */
const CHECK_MS = 30 * 60_000;
/** A shorter one may be a theme or a time zone, which strangers have in common. */
const SHORTEST_TOKEN = 24;
const MAX_MARKS = 16;
const MARK_LENGTH = 8;
const MAX_FIELDS = 1000;
const MAX_SHAPE_CHARACTERS = 1_000_000;

/** All requests without credentials are checked as this one member. */
export const GUESTS = 'guests';

/** A member is checked for each apart, since data may leave out the layout. */
export type AnswerKind = 'document' | 'data';

export interface Member extends Personal {
  /** Stands for their credentials. */
  id: string;
  credentials: Credentials;
  /** The page's key without the shape. */
  address: string;
}

export function memberOf(personal: Personal, credentials: Credentials, address: string): Member {
  const { cookies, authorization } = credentials;
  const id =
    credentials === NO_CREDENTIALS ? GUESTS : digest(JSON.stringify([cookies, authorization]));
  return { ...personal, id, credentials, address };
}

export function digestOfValues({ values }: Member): string {
  return digest(values.join('\n'));
}

/** Two members with a mark in common may be one person. Guests are told apart by their values. */
export function marksOf(member: Member, salt: string): string[] {
  const secrets = secretsOf(member.credentials);
  const tokens = secrets.filter(({ length }) => length >= SHORTEST_TOKEN);
  const telling = (tokens.length > 0 ? tokens : secrets).slice(0, MAX_MARKS);
  const own = member.id === GUESTS ? [digestOfValues(member)] : [member.id, ...telling];
  return own.map((secret) => digest(`${salt}\n${secret}`).slice(0, MARK_LENGTH));
}

export function kindOf({ headers }: PageHead): AnswerKind {
  const isData = Object.entries(headers).some(
    ([name, value]) => name.toLowerCase() === 'content-type' && !value.includes('html'),
  );
  return isData ? 'data' : 'document';
}

const checkKey = (member: string, kind: AnswerKind): string => `page\n#check ${kind} ${member}`;
export const turnedAwayKey = (base: string): string => `${base}\n#turned away`;
export const stoppedKey = (rule: string): string => `page\n#stopped ${rule}`;

/** The notes that are read from the store along with a member's page. */
export function noteKeysOf({ id }: Member, rule: string, base: string): string[] {
  return [checkKey(id, 'document'), checkKey(id, 'data'), turnedAwayKey(base), stoppedKey(rule)];
}

export class Members {
  /** The first values of each field of each rule. */
  private readonly values = new LRUCache<string, Set<string>>({ max: MAX_FIELDS });
  /** By a page's address: the keys of its shapes. */
  private readonly shapes = new LRUCache<string, string[]>({
    maxSize: MAX_SHAPE_CHARACTERS,
    sizeCalculation: (keys) => keys.join().length,
  });

  constructor(private readonly store: PageStore) {}

  /** Call it for each render. */
  noteValues(rule: string, { names, values }: Member): void {
    values.forEach((value, field) => {
      const seen = getOrAdd<string, Set<string>>(
        this.values,
        `${rule}\n${names[field]}`,
        () => new Set(),
      );
      if (seen.size < MANY_VALUES) seen.add(digest(value));
    });
  }

  hasManyValues(rule: string, name: string): boolean {
    return this.values.get(`${rule}\n${name}`)?.size === MANY_VALUES;
  }

  /** Books a page for the member's shape, unless their URL has too many. */
  admitShape({ address }: Member, base: string): boolean {
    const { entries } = this.store;
    const isHeld = (key: string): unknown => entries.peek(key) ?? entries.peek(indexKeyOf(key));
    const place = digest(address);
    const others = (this.shapes.get(place) ?? []).filter((key) => key !== base && isHeld(key));
    if (others.length >= MAX_VARIANTS) return false;
    this.shapes.set(place, [...others, detach(base)]);
    return true;
  }

  /** When the render began that last checked the member, or 0. */
  checkedAt(member: string, kind: AnswerKind): number {
    return this.store.noteAt(checkKey(member, kind))?.time ?? 0;
  }

  /** A purge of one of the tags ends the check. */
  noteChecked(member: string, kind: AnswerKind, time: number, meta: EntryMeta): void {
    if (this.checkedAt(member, kind) >= time) return;
    const note = createNote({ ...meta, expiresAt: time + CHECK_MS }, { time });
    this.store.entries.put(checkKey(member, kind), note);
  }

  isStopped(rule: string): boolean {
    return this.store.noteAt(stoppedKey(rule)) !== undefined;
  }
}
