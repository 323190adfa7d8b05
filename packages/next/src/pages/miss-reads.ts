// Next reads all of each request for itself. This finds out what the app reads during a miss.
import type { IncomingMessage } from 'node:http';
import { COOKIE, currentReader, PEER_ADDRESS, viewerFile } from '#core/adapter';
import type { FrameworkWatch, ReadReport } from '#core/adapter';
import type { Site } from '../build/site';
import { hookUnits, isNextFile, metaOf } from '../internals';
import { watchCookies, watchHeaders, watchParsedCookies } from './request-objects';

/** A part of a render. Those that belong to one request have these. */
interface Unit {
  type?: string;
  /** For a GET, only a route handler's is `action`. */
  phase?: string;
  headers?: object;
  cookies?: object;
}

/**
 * How the app is given its request.
 * - `page`: through `headers()` and `cookies()`, in the App Router.
 * - `handler`: as a Fetch `Request`, in a route handler.
 * - `node`: as `req` itself, in the Pages Router.
 */
type Kind = 'page' | 'handler' | 'node';

/** Next fills it in from the connection, after the page's key has been made. */
const ADDRESS_HEADER = 'x-forwarded-for';

/** Next hands out one object under several proxies, which all show this field. */
const WATCHER = Symbol('ssr-cache.watcher');

function cookiesGetterOf(req: IncomingMessage): (() => unknown) | undefined {
  return Object.getOwnPropertyDescriptor(req, 'cookies')?.get;
}

export class MissReads implements FrameworkWatch, ReadReport {
  private kind: Kind | undefined;
  private hasWatchedCookies = false;
  private readonly earlierGetter: unknown;
  private readonly hasAddress: boolean;

  constructor(
    readonly req: IncomingMessage,
    private readonly report: ReadReport,
    private readonly site: Site,
  ) {
    this.earlierGetter = cookiesGetterOf(req);
    this.hasAddress = ADDRESS_HEADER in req.headers;
  }

  read(name: string): void {
    this.report.read(name);
    this.noteAddress(name);
  }

  check(name: string): void {
    this.report.check(name);
  }

  list(prefix: string, names: string[]): void {
    this.report.list(prefix, names);
    this.noteAddress(prefix);
  }

  isOwnRead(input: string): boolean {
    const kind = this.findKind();
    if (kind === undefined || kind === 'page') return true;
    if (kind === 'node' && isNextFile(viewerFile() ?? '')) return true;
    this.noteAddress(input);
    return false;
  }

  finish(): void {
    const kind = this.findKind();
    // The Edge runtime, or a Next whose inside has changed, may have read anything.
    if (kind === undefined && !this.isHtmlFile()) this.list('', []);
    const hasParsed = kind === 'node' && cookiesGetterOf(this.req) === undefined;
    if (hasParsed && !this.hasWatchedCookies) this.list(COOKIE, []);
  }

  /** Next answers with a page that it has made for everyone. */
  notePrerendered(): void {
    this.kind ??= 'page';
  }

  enter(unit: Unit): void {
    const isOfRequest = unit.type === 'request' || 'headers' in unit || 'cookies' in unit;
    if (!isOfRequest || this.kind === 'handler' || metaOf(this.req)?.middlewareInvoke) return;
    if (unit.phase === 'action' && !this.kind) return this.enterHandler(unit);
    this.kind = 'page';
    this.watch(unit.headers, watchHeaders);
    this.watch(unit.cookies, watchCookies);
  }

  private isHtmlFile(): boolean {
    const { invokeOutput, invokePath = '' } = metaOf(this.req) ?? {};
    return this.site.htmlPages.has(invokeOutput ?? invokePath);
  }

  private enterHandler({ headers }: Unit): void {
    // The page cache knows a copy of the request's headers by its `Host`.
    const isKnown = headers instanceof Headers && headers.get('host') === currentReader()?.host;
    if (!isKnown) this.list('', []);
    this.kind = 'handler';
    // They were parsed before, for `request.cookies`.
    this.read('cookie');
  }

  private watch(object: object | undefined, start: typeof watchHeaders): void {
    const watcher: unknown = object && Reflect.get(object, WATCHER);
    if (watcher === this) return;
    const isFree = object && !watcher && Reflect.defineProperty(object, WATCHER, { value: this });
    if (!isFree || !start(object, this)) this.list('', []);
  }

  /** The Pages Router defines `req.cookies` just before it runs the app's code. */
  private findKind(): Kind | undefined {
    if (this.kind) return this.kind;
    const parse = cookiesGetterOf(this.req);
    if (!parse || parse === this.earlierGetter) return undefined;
    const get = (): unknown => {
      const cookies = watchParsedCookies(parse.call(this.req), this);
      this.hasWatchedCookies = Reflect.set(this.req, 'cookies', cookies);
      return cookies;
    };
    Reflect.defineProperty(this.req, 'cookies', { get });
    return (this.kind = 'node');
  }

  /** `input` is empty for a listing of the headers. */
  private noteAddress(input: string): void {
    const isRead = input === '' || input === ADDRESS_HEADER;
    if (isRead && !this.hasAddress) this.report.read(PEER_ADDRESS);
  }
}

/** From now on a miss hears of each part of its render. */
export function watchUnits(): void {
  hookUnits({
    onEnter(unit) {
      const reads = currentReader()?.framework;
      if (reads instanceof MissReads) reads.enter(unit);
    },
  });
}
