// What a miss does with the stale page: the app may confirm it, and it may stand in for an error.
import type { Recipient } from '../gaps/sources';
import { CONFIRMED, HIT } from '../http/cache-status';
import { readerOf, textOf, type Fields, type ResponseHead } from '../http/fields';
import { confirmedHead } from '../policy/confirmation';
import { contentOf } from '../policy/content';
import { clientHas, replyTo, type Reply } from '../policy/reply';
import type { Content } from '../storage/page';
import { noteMissForCdn } from './cdn';
import { ageOf } from './hit';
import { findPage, type Match } from './look-up';
import { hasIgnoredQuery, type KeyedRequest } from './request';
import { isLikelyStored } from './wait';

export class Revalidation {
  readonly stale: Match | undefined;
  /** Whose `If-None-Match` and `If-Modified-Since` the app is shown. */
  conditions: 'visitor' | 'stale page' | 'none' = 'visitor';
  /** The stale page with the headers of the 304 that confirmed it. */
  confirmed: Content | undefined;
  /** Whether the stale page was sent in place of an error. */
  hasStoodIn = false;

  /** `baseline` holds the headers of earlier middleware. */
  constructor(
    private readonly request: KeyedRequest,
    private readonly baseline: Fields,
  ) {
    const mayServe = request.purpose === 'visit' && !request.middleware.engine.settings.dryRun;
    this.stale = mayServe ? findPage(request, Date.now()) : undefined;
  }

  /** A 304 to the visitor's own conditions would leave nothing to store. */
  chooseConditions(mayStore: boolean): void {
    const { request } = this;
    const mayValidate = mayStore && !hasIgnoredQuery(request);
    const validators = mayValidate ? this.stale?.page.lifetime.validators : undefined;
    if (validators || (isLikelyStored(request) && request.nonces.length === 0)) {
      this.conditions = validators ? 'stale page' : 'none';
      request.exchange.replaceConditions(validators ?? {});
    }
  }

  /** Gives the visitor the 304 that the app would have given. */
  answerConditions(fields: Fields): void {
    const { head, exchange } = this.request;
    if (this.conditions === 'visitor') return;
    const validators = [textOf(fields, 'etag'), textOf(fields, 'last-modified')];
    if (clientHas(head.headers, exchange.outgoing.statusCode, ...validators))
      exchange.markNotModified();
  }

  /** Whether the stale page is sent in place of an answer with this status. */
  replaces(status: number): boolean {
    if (status === 304) return this.conditions === 'stale page';
    const { stale } = this;
    if (status < 500 || !stale || stale.page.lifetime.fallbackUntil <= Date.now()) return false;
    return this.request.middleware.store.holds(stale);
  }

  standInForError(): Reply {
    const { page, values } = this.stale as Match;
    this.hasStoodIn = true;
    const ageMs = ageOf(this.request, page);
    return replyTo(this.recipient(), page, { values, ageMs, cacheStatus: HIT });
  }

  /** Gives the answer that the app's 304, with the headers `updates`, stands for. */
  confirm(updates: Fields): { head: ResponseHead; reply: Reply } {
    const { request, baseline } = this;
    const { adapter } = request.middleware.settings;
    const { page } = this.stale as Match;
    // The app may have rendered nothing this time, so the page keeps the tags that it had.
    request.dependencies.add(page.tags);
    const head = confirmedHead(page, baseline, updates);
    noteMissForCdn(request, head, true);
    const origin = { baseline, values: [], sources: [], adapter, isCompared: true };
    const content = contentOf(head, { body: page.body, gaps: [] }, origin);
    this.confirmed = { ...content, encoded: page.encoded };
    const occasion = { values: [], ageMs: 0, cacheStatus: CONFIRMED };
    return { head, reply: replyTo(this.recipient(), this.confirmed, occasion) };
  }

  private recipient(): Recipient {
    const { head, nonces } = this.request;
    return { head, earlier: readerOf(this.baseline), nonces };
  }
}
