// ISR pages, the answers of static route handlers, and the shells of partial prerendering.
import { statSync } from 'node:fs';
import { currentScope, FrameworkData, momentNow } from '#core/adapter';
import type { Engine, Held, PurgeTimes } from '#core/adapter';
import type { Site } from '../build/site';
import {
  EXPIRED_PAGE,
  PATH_IN_KEY,
  TAGS_HEADER,
  type HandlerContext,
  type Next,
  type PageItem,
} from '../internals';
import { pagePathOfFile } from '../pages/address';
import { lifetimeMs, STALE_MS } from './fetch-cache';
import { dependOn, cacheNotes, sharedScope } from './cache-notes';
import { ourTags, tagsOfPath } from './tags';

interface IsrRecord {
  item: PageItem;
  isPrebuilt: boolean;
}

/** Its time in the purge times says since when the build's page has had a successor. */
const successorTag = (key: string): string => `isr:${key}`;

function pageFreshUntil({ lastModified, cacheControl }: PageItem): number {
  return lastModified + lifetimeMs(cacheControl?.revalidate);
}

/** Props may hold any object, such as a model with `toJSON`. Next sends only their JSON. */
function withPlainProps(value: PageItem['value']): PageItem['value'] {
  const plain = (props: unknown): unknown => JSON.parse(JSON.stringify(props));
  if (value?.pageData) return { ...value, pageData: plain(value.pageData) };
  if (value?.props) return { ...value, props: plain(value.props) };
  return value;
}

export class IsrCache {
  private readonly data: FrameworkData<IsrRecord>;
  private readonly purgeTimes: PurgeTimes;
  private readonly ownBuildTime: number;
  private buildTime: number | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly next: Next,
    private readonly site: Site,
  ) {
    this.data = new FrameworkData(engine, 'next-isr');
    this.purgeTimes = engine.keepPurgeTimes();
    this.ownBuildTime = Math.floor(
      statSync(/* turbopackIgnore: true */ `${next.distDir}/BUILD_ID`).mtimeMs,
    );
  }

  /** A copy of the build may have a later time on its files, so the first replica's counts. */
  async findBuildTime(): Promise<number | undefined> {
    return (this.buildTime ??= await this.engine.buildTime(this.ownBuildTime));
  }

  async get(key: string, context: HandlerContext, options: object): Promise<PageItem | null> {
    const scope = currentScope();
    // The Pages Router renders these in the request's own scope.
    if (scope && context.kind === 'PAGES') Object.assign(scope, sharedScope());

    const held = (await this.findHeld(key)) ?? (await this.findPrebuilt(key, context, options));
    if (!held) return (await this.hasOutlivedNotFound(key)) ? EXPIRED_PAGE : null;
    const { item } = held.value;
    this.noteShell(held);
    this.data.noteHit(held.freshUntil);
    if (item.cacheControl) this.next.announceLifetime(key, item.cacheControl);
    return item;
  }

  async set(
    key: string,
    value: PageItem['value'],
    { cacheControl }: HandlerContext,
  ): Promise<void> {
    const { shared, purgePath } = cacheNotes();
    const item = { value: withPlainProps(value), cacheControl, lastModified: Date.now() };
    const tags = [...this.tagsOf(key, item), ...shared.tags];
    const lifetime = { tags, freshUntil: pageFreshUntil(item), staleMs: STALE_MS };
    let start = this.data.startOf(key);
    const wasOvertaken = this.engine.purgeHistory.wasPurgedSince({ ...start, tags });
    const endsNotFound = value !== null && this.wasNotFound(key);
    if (endsNotFound || this.data.peek(key)?.isPrebuilt)
      this.purgeTimes.outdate(successorTag(key), start.time);
    // The other replicas hold the old page, and `res.revalidate()` itself purges nothing.
    if (purgePath) {
      await purgePath();
      if (!wasOvertaken) start = momentNow();
    }
    this.noteShell(lifetime);
    this.data.set(key, { item, isPrebuilt: false }, lifetime, start);
    if (purgePath) await this.engine.flush();
  }

  /** Next can be told that a page is stale only by its age, so a soft purge takes it away. */
  private async findHeld(key: string): Promise<Held<IsrRecord> | undefined> {
    const held = await this.data.get(key);
    return held && held.freshUntil >= pageFreshUntil(held.value.item) ? held : undefined;
  }

  private async findPrebuilt(
    key: string,
    context: HandlerContext,
    options: object,
  ): Promise<Held<IsrRecord> | undefined> {
    const item = await this.next.readPrebuilt(key, context, options);
    if (!item) return undefined;
    const tags = this.tagsOf(key, item);
    const time = await this.findBuildTime();
    const since = time ?? this.ownBuildTime;
    const wasPurged = await this.purgeTimes.wasPurgedSince([...tags, successorTag(key)], since);
    if (wasPurged) return undefined;

    const value = { item, isPrebuilt: true };
    const freshUntil = pageFreshUntil(item);
    // While the store is down it is served, for a static page may have no way to be rendered here.
    const isSure = time !== undefined && wasPurged === false;
    if (isSure) this.data.keep(key, value, { tags, freshUntil, staleMs: STALE_MS });
    return { value, time: since, tags, freshUntil: isSure ? freshUntil : 0 };
  }

  private wasNotFound(key: string): boolean {
    const path = pagePathOfFile(key.replace(PATH_IN_KEY, ''), []);
    return this.next.prerenders.notFound.has(path);
  }

  /** A 404 of the build has no file, but it ends as the build's pages do. */
  private async hasOutlivedNotFound(key: string): Promise<boolean> {
    if (!this.wasNotFound(key)) return false;
    // Next would set the 404 first, and that would use up the purge of `res.revalidate()`.
    if (cacheNotes().purgePath) return true;
    const tags = [...this.tagsOf(key, EXPIRED_PAGE), successorTag(key)];
    const since = (await this.findBuildTime()) ?? this.ownBuildTime;
    return (await this.purgeTimes.wasPurgedSince(tags, since)) === true;
  }

  private tagsOf(key: string, { value }: PageItem): string[] {
    const path = pagePathOfFile(key.replace(PATH_IN_KEY, ''), this.site.locales);
    const header = value?.headers?.[TAGS_HEADER];
    const ofNext = typeof header === 'string' ? header.split(',') : [];
    return [...tagsOfPath(path), ...ourTags(ofNext)];
  }

  /** The page that resumes a shell is stored whole, so it takes the shell's tags. */
  private noteShell({ tags, freshUntil }: Pick<Held<IsrRecord>, 'tags' | 'freshUntil'>): void {
    cacheNotes().hasSeenShell = true;
    dependOn({ tags, freshUntil });
  }
}
