import type { IncomingHttpHeaders } from 'node:http';
import { compact, digest } from '../../model/keys';
import type { Credentials } from '../http/credentials';
import { selectorOf } from '../http/target';
import { EVERYONE } from './directory';
import { audienceOf } from './trust';

/** All that selects the page for one request. */
export class Address {
  private ownAudience: string | undefined;

  constructor(
    /** Stands for the rule, site, URL and the rule's key. */
    readonly base: string,
    public headers: IncomingHttpHeaders,
    /** Present when the rule's key is not trusted. */
    readonly credentials: Credentials | undefined,
  ) {}

  get directoryKey(): string {
    return `${this.base}\n#directory`;
  }

  get audience(): string {
    this.ownAudience ??= this.credentials ? audienceOf(this.credentials, this.base) : EVERYONE;
    return this.ownAudience;
  }

  /** Call it before the app runs, which may change the request's headers. */
  freeze(): void {
    this.headers = { ...this.headers };
  }

  keyFor(vary: readonly string[], audience = this.audience): string {
    const key = vary.length === 0 ? this.base : compact(this.base + selectorOf(vary, this.headers));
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
