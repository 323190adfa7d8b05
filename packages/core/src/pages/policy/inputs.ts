// Which parts of a request select its page. Behind the cache every read counts, and one that has no
// name counts as a read of all that it could have seen. Before the cache, loggers and rate limiters
// read much that does not change the page, so there the ignored and the ordinary are left out.
import {
  ALL_COOKIES,
  ALL_HEADERS,
  ALL_PARAMETERS,
  COOKIE,
  FIELD,
  LINES,
  PARAMETER,
  UNUSUAL_HEADERS,
} from '../../telemetry/input-names';
import { WROTE_COOKIE } from '../config/defaults';
import type { PageSettings } from '../config/settings';
import type { RequestReads } from '../http/reads';
import { ADDRESS_HEADERS, CONDITIONS } from '../http/target';

/** The key covers these in its own way, and the cache answers conditions itself. */
const NEVER_INPUTS = new Set(['host', ...ADDRESS_HEADERS, 'authorization', ...CONDITIONS]);
/** Whoever answers a condition reads these too, to learn whether the client is reloading. */
const RELOADS = ['cache-control', 'pragma'];

/** Node gives names in lower case, so no other can be a header's. */
const HEADER_NAME = /^[a-z\d!#$%&'*+.^_`|~-]{1,128}$/;

/** What the app's answer tells of why it read a header. */
export interface ReadCauses {
  /** The headers that hold an id or a nonce which was cut out of the page. */
  cutOut: readonly string[];
  wasConditional: boolean;
  hasVisibleCredentials: boolean;
  /** Whether an input only says which member this is. Each member's own render is checked instead. */
  namesMember(input: string): boolean;
}

/** The headers that the app read for something which each hit gets anew. */
function redoneOnHits({ cutOut, wasConditional }: ReadCauses): string[] {
  return [...cutOut, ...(wasConditional ? RELOADS : [])];
}

function isInput(name: string, isBehind: boolean, settings: PageSettings): boolean {
  const rest = name.slice(1);
  switch (name[0]) {
    case PARAMETER:
      // Any other parameter is in the key already.
      return settings.isIgnoredParameter(rest);
    case COOKIE:
      // Any other cookie is a credential.
      if (rest === WROTE_COOKIE) return false;
      return settings.isIgnoredCookie(rest) || settings.isConsentCookie(rest);
    case FIELD:
      return isBehind;
    case LINES:
      return isInput(rest, isBehind, settings);
    default:
      if (!HEADER_NAME.test(name) || NEVER_INPUTS.has(name)) return false;
      return isBehind || !(name === 'accept-encoding' || settings.isIgnoredHeader(name));
  }
}

/** The inputs that stand for the listings. */
function wholesOf({ before, behind, claimed, hasWatchedCopy }: RequestReads): string[] {
  const wholes = behind.timesListed(PARAMETER) > 0 ? [ALL_PARAMETERS] : [];
  if (behind.timesListed(COOKIE) > 0) wholes.push(ALL_COOKIES);
  const listings = (reads: typeof before): number =>
    reads.timesListed('') + reads.timesListed(LINES);
  if (listings(behind) > Number(hasWatchedCopy)) return [...wholes, ALL_HEADERS];
  return listings(before) + listings(claimed) > 0 ? [...wholes, UNUSUAL_HEADERS] : wholes;
}

/** Elsewhere these are left to the rule's `key`, and to its verification. */
function credentialsIn({ behind }: RequestReads): string[] {
  const names = [...behind.names()];
  const named = names.filter((name) => name === 'authorization' || name.startsWith(COOKIE));
  // A claim of the whole header does not cover these.
  const hasReadAll = names.includes('cookie') || behind.timesListed('') > 0;
  return hasReadAll ? [...named, ALL_COOKIES] : named;
}

export function determineInputs(
  reads: RequestReads,
  answer: ReadCauses,
  settings: PageSettings,
): string[] {
  const exempt = new Set([...reads.claimed.names(), ...redoneOnHits(answer)]);
  const named = [
    ...[...reads.before.names()].filter((name) => isInput(name, false, settings)),
    ...[...reads.behind.names()].filter((name) => isInput(name, true, settings)),
  ];
  if (answer.hasVisibleCredentials) {
    named.push(...credentialsIn(reads).filter((input) => !answer.namesMember(input)));
  }
  return [...new Set([...named.filter((name) => !exempt.has(name)), ...wholesOf(reads)])];
}
