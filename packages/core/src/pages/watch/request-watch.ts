// Notes what is read of a request, and by whom: earlier middleware, `context` and `key`, or the app.
import type { IncomingHttpHeaders } from 'node:http';
import { currentScope } from '../../request/scope';
import type { FrameworkWatch, RequestReader } from '../../request/state';
import { processWide } from '../../util/process-wide';
import { Reads, type RequestReads } from '../http/reads';
import { viewOf, type ViewListener } from './view';

const WATCH = processWide('watch', () => Symbol('ssr-cache.watch'));
type Watched = Record<symbol, RequestWatch | undefined>;

const quiet = processWide('quiet', () => ({ depth: 0 }));

/** The requests whose answer is being made. A read that has lost its scope may be of any of them. */
export const missesUnderWay = processWide('misses', () => new Set<RequestWatch>());

/** Nothing that `work` reads of a request or its connection is noted. */
export function quietly<T>(work: () => T): T {
  quiet.depth += 1;
  try {
    return work();
  } finally {
    quiet.depth -= 1;
  }
}

/** Passes on what is read of one of the request's objects, with `prefix` before each name. */
class Prefixed implements ViewListener {
  constructor(
    private readonly watch: RequestWatch,
    private readonly prefix: string,
  ) {}

  read(name: string): void {
    this.watch.read(this.prefix + name);
  }

  check(name: string): void {
    this.watch.check(this.prefix + name);
  }

  list(names: string[]): void {
    const { watch, prefix } = this;
    const prefixed = names.map((name) => prefix + name);
    watch.readsNow('')?.list(prefix, prefixed);
  }
}

export class RequestWatch implements RequestReader {
  /** The real headers and their lines, for the cache's own use. */
  headers: IncomingHttpHeaders;
  readonly rawHeaders: string[];
  /** The headers as they came, once some code has changed them. */
  sent: IncomingHttpHeaders | undefined;
  /** The connection, once reads of that are noted too. */
  socket: object | undefined;
  isOn = true;
  /** Whether a hit would skip the code that is running. */
  isBehind = false;
  /** Whether the app's `context`, `key` or `tags` may be running. */
  isCalling = false;
  framework: FrameworkWatch | undefined;
  private before: Reads | undefined;
  private behind: Reads | undefined;
  private claimed: Reads | undefined;
  private hasWatchedCopy = false;

  /** `watchOf(request)` finds it from now on. */
  constructor(request: object, headers: IncomingHttpHeaders, rawHeaders: string[]) {
    this.headers = headers;
    this.rawHeaders = rawHeaders;
    (request as Watched)[WATCH] = this;
  }

  get host(): string | undefined {
    return this.headers.host;
  }

  read(name: string): void {
    this.readsNow(name)?.read(name);
  }

  check(name: string): void {
    this.readsNow(name)?.check(name);
  }

  readAllHeaders(): void {
    this.readsNow('')?.list('', []);
  }

  /** For headers that the app will be given, and that cannot be watched. */
  assumeAllHeadersRead(): void {
    this.readsBehind().list('', []);
  }

  readsBehind(): Reads {
    return (this.behind ??= new Reads());
  }

  noteWatchedCopy(): void {
    // With a `framework`, the listing that made the copy was never noted.
    if (this.isBehind && !this.framework) this.hasWatchedCopy = true;
  }

  /** A view of `req.query`, `req.cookies` or `req.headersDistinct`. */
  viewOf<T>(value: T, prefix: string): T {
    return this.isOn ? viewOf(value, new Prefixed(this, prefix)) : value;
  }

  isClaimed(name: string): boolean {
    return this.claimed?.names().has(name) ?? false;
  }

  dropClaims(): void {
    this.claimed = undefined;
  }

  /** Ends the watch. */
  finish(): RequestReads {
    this.isOn = false;
    this.framework?.finish();
    const { before = new Reads(), behind = new Reads(), claimed = new Reads() } = this;
    return { before, behind, claimed, hasWatchedCopy: this.hasWatchedCopy };
  }

  /** The log of the code that is running, if its reads count. */
  readsNow(input: string): Reads | undefined {
    if (!this.isOn || quiet.depth > 0) return undefined;
    // Other code of this request may run while one of those functions awaits.
    const calling = this.isCalling ? currentScope()?.calling : undefined;
    if (calling && calling !== 'loader')
      return calling === 'tags' ? undefined : (this.claimed ??= new Reads());
    if (!this.isBehind) return (this.before ??= new Reads());
    return this.framework?.isOwnRead(input) ? undefined : this.readsBehind();
  }
}

export function watchOf(req: object): RequestWatch | undefined {
  return (req as Watched)[WATCH];
}
