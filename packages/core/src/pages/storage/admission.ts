// Storing a page costs a good part of its render. Where few pages are hit, one must be asked for twice.
import { LRUCache } from 'lru-cache';
import { getOrAdd } from '../../util/maps';
import { detach } from '../../util/strings';
import { MAX_PAGE_NOTES } from '../limits';

const RECENT_PAGES = 1000;
const LEAST_SHARE_HIT = 0.1;

/** How many of one rule's pages have had their first hit while its last pages were stored. */
class RecentPages {
  private readonly hitsByPage = new Uint16Array(RECENT_PAGES);
  private stored = 0;
  private hits = 0;

  get areSeldomHit(): boolean {
    return this.stored >= RECENT_PAGES && this.hits < LEAST_SHARE_HIT * RECENT_PAGES;
  }

  noteStored(): void {
    const slot = (this.stored += 1) % RECENT_PAGES;
    this.hits -= this.hitsByPage[slot] ?? 0;
    this.hitsByPage[slot] = 0;
  }

  /** Also for a page that another process has stored, as ours are hit there. */
  noteFirstHit(): void {
    const slot = this.stored % RECENT_PAGES;
    const hits = this.hitsByPage[slot] ?? 0;
    if (hits === RECENT_PAGES) return;
    this.hitsByPage[slot] = hits + 1;
    this.hits += 1;
  }
}

export class Admission {
  private readonly byRule = new Map<object, RecentPages>();
  private readonly seen = new LRUCache<string, true>({ max: MAX_PAGE_NOTES });

  pagesOf(rule: object): RecentPages {
    return getOrAdd(this.byRule, rule, () => new RecentPages());
  }

  /** It remembers the key. */
  isFirstSight(key: string): boolean {
    if (this.seen.get(key)) return false;
    this.seen.set(detach(key), true);
    return true;
  }
}
