// What a miss does with the stale page: the app may confirm it, and it may stand in for an error.
import type { Fields, ResponseHead } from '../http/fields';
import { CONFIRMED, HIT } from '../node/cache-status';
import { replaceConditions } from '../node/conditions';
import { confirmedContent, confirmedHead, standIn } from '../node/stand-in';
import type { Content } from '../storage/page';
import { noteMissForCdn } from './cdn';
import { ageOf, findPage, type Match } from './hit';
import { hasIgnoredQuery, type KeyedRequest } from './request';
import { isLikelyStored } from './waiting';

export class Revalidation {
  readonly stale: Match | undefined;
  /** Whose `If-None-Match` and `If-Modified-Since` the app is shown. */
  conditions: 'visitor' | 'stale page' | 'none' = 'visitor';
  /** The stale page with the headers of the 304 that confirmed it. */
  confirmed: Content | undefined;

  constructor(private readonly request: KeyedRequest) {
    this.stale = request.isRefresh ? undefined : findPage(request, Date.now());
  }

  /** A 304 to the visitor's own conditions would leave nothing to store. */
  chooseConditions(mayStore: boolean): void {
    const { request } = this;
    const mayValidate = mayStore && !hasIgnoredQuery(request);
    const validators = mayValidate ? this.stale?.page.lifetime.validators : undefined;
    if (validators || (isLikelyStored(request) && request.nonces.length === 0)) {
      this.conditions = validators ? 'stale page' : 'none';
      replaceConditions(request.req, validators ?? {});
    }
  }

  /** Whether the stale page is sent in place of an answer with this status. */
  replaces(status: number): boolean {
    if (status === 304) return this.conditions === 'stale page';
    const { stale } = this;
    if (status < 500 || !stale || stale.page.lifetime.fallbackUntil <= Date.now()) return false;
    return this.request.middleware.store.holds(stale);
  }

  /** Gives the body to send in place of an error. */
  standInForError(baseline: Fields): Buffer {
    const { page, recipient } = this.stale as Match;
    const ageMs = ageOf(this.request, page, Date.now());
    return standIn(recipient, baseline, { content: page, ageMs, cacheStatus: HIT });
  }

  /** Gives the answer that the app's 304 stands for. */
  confirm(baseline: Fields): { head: ResponseHead; body: Buffer } {
    const { request } = this;
    const { page } = this.stale as Match;
    // The app may have rendered nothing this time, so the page keeps the tags that it had.
    request.dependencies.add(page.tags);
    const head = confirmedHead(request, baseline, page);
    noteMissForCdn(request, head, true);
    const content = (this.confirmed = confirmedContent(head, baseline, page));
    const body = standIn(request, baseline, { content, ageMs: 0, cacheStatus: CONFIRMED });
    return { head, body };
  }
}
