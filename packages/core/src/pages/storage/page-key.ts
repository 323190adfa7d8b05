import { compact, digest } from '../../keys/key-of';
import type { Credentials } from '../http/credentials';
import { selectorOf, type CookieLists } from '../http/selector';
import type { RequestHead } from '../http/target';
import { EVERYONE } from './variant-index';
import { audienceOf } from './key-verification';

/** All that selects the page for one request. */
export class PageKey {
  private ownAudience: string | undefined;

  constructor(
    /** Stands for the rule, site, URL and the rule's key. */
    readonly base: string,
    private readonly head: RequestHead,
    /** Present when the rule's key is not trusted. */
    readonly credentials: Credentials | undefined,
    private readonly cookieLists: CookieLists,
  ) {}

  get indexKey(): string {
    return `${this.base}\n#directory`;
  }

  get audience(): string {
    this.ownAudience ??= this.credentials ? audienceOf(this.credentials, this.base) : EVERYONE;
    return this.ownAudience;
  }

  keyFor(vary: readonly string[], audience = this.audience): string {
    const key =
      vary.length === 0
        ? this.base
        : compact(this.base + selectorOf(vary, this.head, this.cookieLists));
    return audience === EVERYONE ? key : `${key}\n@${audience}`;
  }

  /** The keys of the pages that this request may be served. */
  keysFor(vary: readonly string[]): string[] {
    const common = this.keyFor(vary, EVERYONE);
    return this.credentials ? [common, this.keyFor(vary)] : [common];
  }

  selectorFor(vary: readonly string[]): string {
    return vary.length === 0 ? '' : digest(this.keyFor(vary, EVERYONE));
  }
}
