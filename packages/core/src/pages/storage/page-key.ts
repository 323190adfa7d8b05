import { compact, digest } from '../../keys/key-of';
import type { Reason } from '../../telemetry/reasons';
import { namesOf, type Credentials } from '../http/credentials';
import { selectorOf, type NameLists } from '../http/selector';
import type { RequestHead } from '../http/target';
import { checkPins, evidenceOf, needsParameter, type Evidence, type Suspects } from './evidence';
import { audienceOf } from './key-verification';
import type { Page } from './page';
import { EVERYONE } from './variant-index';

const LONGEST_PLAIN_NAMES = 100;

/** What a page's key leaves out of its request. */
interface Omissions {
  /** Present when the rule's key is not trusted. */
  credentials: Credentials | undefined;
  hasIgnoredQuery: boolean;
  /** The rule's `trustKey`. */
  isTrusted: boolean;
}

export function indexKeyOf(base: string): string {
  return `${base}\n#directory`;
}

/** All that selects the page for one request. */
export class PageKey {
  readonly credentials: Credentials | undefined;
  readonly hasIgnoredQuery: boolean;
  /** Why a fresh page under this key was not for the request. */
  doubt: Reason | undefined;
  private ownAudience: string | undefined;

  constructor(
    /** Stands for the rule, site, URL and the rule's key. */
    readonly base: string,
    private readonly head: RequestHead,
    private readonly omissions: Omissions,
    private readonly lists: NameLists,
  ) {
    this.credentials = omissions.credentials;
    this.hasIgnoredQuery = omissions.hasIgnoredQuery;
  }

  /** Stands for which credentials the request has, whatever their values. */
  get credentialSet(): string {
    const names = this.credentials ? namesOf(this.credentials) : '';
    return names.length > LONGEST_PLAIN_NAMES ? digest(names) : names;
  }

  get indexKey(): string {
    return indexKeyOf(this.base);
  }

  get audience(): string {
    this.ownAudience ??= this.credentials ? audienceOf(this.credentials, this.base) : EVERYONE;
    return this.ownAudience;
  }

  keyFor(vary: readonly string[], audience = this.audience): string {
    const key =
      vary.length === 0 ? this.base : compact(this.base + selectorOf(vary, this.head, this.lists));
    return audience === EVERYONE ? key : `${key}\n@${audience}`;
  }

  /** The keys of the pages that this request may be served. */
  keysFor(vary: readonly string[]): string[] {
    const common = this.keyFor(vary, EVERYONE);
    return this.credentials ? [common, this.keyFor(vary)] : [common];
  }

  /** Why the renders that gave a page do not show that it is this request's too. */
  check({ evidence, head }: Page): Reason | undefined {
    if (!evidence && !this.hasIgnoredQuery) return undefined;
    // A redirect may carry the ignored parameters along, or be what adds them.
    if (this.omissions.isTrusted && head.status === 200 && !needsParameter(evidence))
      return undefined;
    if (evidence?.credentialSets?.includes(this.credentialSet) === false) {
      return { code: 'new-credentials' };
    }
    return checkPins(this.head, this.lists, evidence);
  }

  evidenceFor(suspects: Suspects): Evidence {
    return evidenceOf(this.head, suspects, this.lists);
  }

  selectorFor(vary: readonly string[]): string {
    return vary.length === 0 ? '' : digest(this.keyFor(vary, EVERYONE));
  }
}
