// All that we take from Next's inside. `findNext` checks it at start-up.
import type { AsyncLocalStorage } from 'node:async_hooks';
import type { EventEmitter } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { acceptLanguage } from 'next/dist/server/accept-header';
import * as bots from 'next/dist/shared/lib/router/utils/is-bot';
import { getOrAdd, intercept, processWide, type Method, type RequestHead } from '#core/adapter';
import { loadedFiles, nodeRequire, readBuiltConfig, type BuiltConfig } from './build/files';
import { readPrerenders, type Prerenders } from './build/prerenders';

export { acceptLanguage, bots };

const REQUEST_META = Symbol.for('NextInternalRequestMeta');
const HANDLERS = Symbol.for('@next/cache-handlers');
const HANDLERS_IN_USE = Symbol.for('@next/cache-handlers-map');

/** Begins the tags that Next gives each render for its path, route and layouts. */
export const IMPLICIT_TAG_PREFIX = '_N_T_';
export const TAGS_HEADER = 'x-next-cache-tags';
/** `res.revalidate()` sends the build's secret in it. */
export const REVALIDATE_HEADER = 'x-prerender-revalidate';
/** An action that has purged something sends it to the target of its `redirect()`. */
export const REVALIDATED_TAGS_HEADER = 'x-next-revalidated-tags';
/** From 16.5 on, a page's key has its route's hash before this. */
export const PATH_IN_KEY = /^\/route-cache\/.*?\/\$(?=\/)/;

/** What Next's router has decided. */
export interface RequestMeta {
  middlewareInvoke?: boolean;
  /** It is empty while the proxy runs. */
  invokePath?: string;
  invokeQuery?: Record<string, unknown>;
  invokeOutput?: string;
  invokeStatus?: number;
  invokeError?: unknown;
  locale?: string;
}

export function messageOf({ native }: RequestHead): IncomingMessage {
  return native as IncomingMessage;
}

export function metaOf(req: IncomingMessage): RequestMeta | undefined {
  return (req as { [REQUEST_META]?: RequestMeta })[REQUEST_META];
}

/** Runs `work` as if Next's router had decided `meta` for a request that it has yet to see. */
export function withMeta<T>(req: IncomingMessage, meta: RequestMeta, work: () => T): T {
  Reflect.set(req, REQUEST_META, meta);
  try {
    return work();
  } finally {
    Reflect.set(req, REQUEST_META, undefined);
  }
}

type Listener = (req: IncomingMessage, res: ServerResponse) => unknown;

/** Lets `answer` have each request before Next's own listener does, unless another follows that. */
export function precedeRouter(
  server: EventEmitter,
  answer: (req: IncomingMessage, res: ServerResponse) => boolean,
): void {
  const listener = server.listeners('request').at(-1) as Listener | undefined;
  if (listener?.name !== 'requestListener') return;
  server.off('request', listener);
  server.on('request', (req, res) => answer(req, res) || listener.call(server, req, res));
}

export interface CacheControl {
  revalidate?: number | false;
  expire?: number;
}

/** An ISR page, a route's answer or a prerendered shell. */
export interface PageItem {
  /** It is `null` for a 404. */
  value: {
    kind?: string;
    headers?: Record<string, unknown>;
    /** The props of a page in the Pages Router. */
    pageData?: unknown;
    /** Those of a redirect there. */
    props?: unknown;
  } | null;
  lastModified: number;
  cacheControl?: CacheControl;
}

/**
 * Makes Next render the page, where `null` would make it restore the 404 of the build. Next 15 does
 * not wait for that render, and so answers 404 once more.
 */
export const EXPIRED_PAGE: PageItem = { value: null, lastModified: -1 };

/** The tags in the arguments of a call of `fetch`. Those of `init` replace those of a `Request`. */
export function tagsOfFetch([input, init]: unknown[]): string[] {
  type Tagged = { next?: { tags?: unknown } } | undefined;
  const tags = (init as Tagged)?.next?.tags ?? (input as Tagged)?.next?.tags;
  return Array.isArray(tags) ? tags.filter((tag) => typeof tag === 'string') : [];
}

export interface FetchValue {
  revalidate?: number | false;
}

/** The second argument of a `cacheHandler`'s `get`, and the third of its `set`. */
export interface HandlerContext {
  kind?: string;
  fetchCache?: boolean;
  tags?: string[];
  softTags?: string[];
  revalidate?: number | false;
  cacheControl?: CacheControl;
}

/** Of a "use cache" entry. `timestamp` is in milliseconds, and the other times in seconds. */
export interface UseCacheMetadata {
  tags: string[];
  timestamp: number;
  revalidate: number;
  expire: number;
  stale: number;
}

export interface UseCacheEntry extends UseCacheMetadata {
  value: ReadableStream<Uint8Array>;
}

/** What a "use cache" call comes to. Those that join it get the same object. */
export interface CallResult {
  type: string;
  entry: { pendingMetadata: Promise<UseCacheMetadata> };
}

/** Of one render, action or route handler. */
export interface WorkStore {
  pendingCacheInvocations?: Map<string, Promise<CallResult>>;
}

/** Of a part of that: the request itself, a prerender, or a cached function. */
export interface UnitStore {
  type: string;
  implicitTags?: { tags?: string[] };
  /** Under either name, it comes from a prerendered shell. */
  resumeDataCache?: unknown;
  renderResumeDataCache?: unknown;
}

type HandleRequest = (
  request: { originalRequest?: IncomingMessage },
  response: { originalResponse?: ServerResponse },
  ...rest: unknown[]
) => Promise<unknown>;

interface NextServer {
  handleRequest: unknown;
  handleRequestImpl: HandleRequest;
}

type DiskCache = new (options: object) => {
  get(key: string, context: HandlerContext): Promise<PageItem | null>;
};

/** `file` is a path from the folder of Next's server. */
function load<T>(serverFile: string, file: string, name: string): T {
  const path = serverFile.replace(/next-server\.js$/, file);
  return (nodeRequire()(path) as Record<string, T>)[name] as T;
}

function loadUnitStorage(serverFile: string): AsyncLocalStorage<UnitStore | undefined> {
  return load(serverFile, 'app-render/work-unit-async-storage.external.js', 'workUnitAsyncStorage');
}

/** The copy of Next that this process runs. */
export class Next {
  readonly major: number;
  readonly prerenders: Prerenders;
  readonly work: AsyncLocalStorage<WorkStore>;
  private readonly unit: AsyncLocalStorage<UnitStore | undefined>;
  private readonly server: NextServer;
  private readonly DiskCache: DiskCache;
  private readonly MockedRequest: new () => object;

  /** Nothing is imported, for a bundler would give us a copy. */
  constructor(
    private readonly serverFile: string,
    readonly distDir: string,
    readonly config: BuiltConfig,
  ) {
    this.major = parseInt(this.load<string>('../../package.json', 'version'));
    this.prerenders = readPrerenders(distDir);
    this.server = this.load<{ prototype: NextServer }>('next-server.js', 'default').prototype;
    this.DiskCache = this.load('lib/incremental-cache/file-system-cache.js', 'default');
    this.MockedRequest = this.load('lib/mock-request.js', 'MockedRequest');
    this.work = this.load('app-render/work-async-storage.external.js', 'workAsyncStorage');
    this.unit = loadUnitStorage(serverFile);
  }

  /** What is not as we need it. */
  misfits(): string[] {
    const { server, config } = this;
    const incremental = String(this.load('lib/incremental-cache/index.js', 'IncrementalCache'));
    const ownHandlers = Object.values(
      config.cacheHandlers ?? config.experimental?.cacheHandlers ?? {},
    );
    const checks = {
      'next.config.js sets a cache handler of its own':
        !config.cacheHandler && !ownHandlers.some(Boolean),
      'its cache handlers are set up already':
        !(HANDLERS in globalThis) && !(HANDLERS_IN_USE in globalThis),
      'its server handles requests in another way':
        typeof server.handleRequestImpl === 'function' &&
        String(server.handleRequest).includes('this.handleRequestImpl('),
      'its router notes its decisions elsewhere':
        this.load('request-meta.js', 'NEXT_REQUEST_META') === REQUEST_META,
      'it takes no global cache handler': incremental.includes('FetchCache'),
      'its file cache has changed': typeof this.DiskCache?.prototype.get === 'function',
      'it sends itself requests in another way': typeof this.MockedRequest === 'function',
      'its work store has changed': typeof this.work?.getStore === 'function',
      'it begins the parts of a render in another way': typeof this.unit?.run === 'function',
    };
    return Object.entries(checks).flatMap(([problem, fits]) => (fits ? [] : [problem]));
  }

  /** `around` is called twice for a request: to run the proxy, and to render after all routing. */
  wrapRequests(
    around: (req: IncomingMessage, res: ServerResponse, proceed: () => unknown) => unknown,
  ): void {
    const original = this.server.handleRequestImpl;
    this.server.handleRequestImpl = async function (request, response, ...rest) {
      const proceed = (): unknown => original.call(this, request, response, ...rest);
      const [req, res] = [request.originalRequest, response.originalResponse];
      return req && res ? around(req, res, proceed) : proceed();
    };
  }

  /** Whether Next has sent it to itself, as for the source of an image. It lacks much of Node's API. */
  isMocked(req: IncomingMessage): boolean {
    return req instanceof this.MockedRequest;
  }

  /** A prerender takes `Date.now()` and random bytes for dynamic data. */
  outsideRender<T>(work: () => T): T {
    return this.unit.run(undefined, work);
  }

  setHandlers(incremental: object, useCache: object): void {
    const handlers = { FetchCache: incremental, DefaultCache: useCache, RemoteCache: useCache };
    Object.assign(globalThis, { [HANDLERS]: handlers });
  }

  /** `options` are those that Next gave our own handler. */
  readPrebuilt(key: string, context: HandlerContext, options: object): Promise<PageItem | null> {
    const disk = new this.DiskCache({ ...options, flushToDisk: false, maxMemoryCacheSize: 0 });
    return disk.get(key, context);
  }

  /** Next 15 ignores what a handler says, and takes a page that it did not render for stale. */
  announceLifetime(key: string, cacheControl: CacheControl): void {
    if (this.major >= 16) return;
    const file = 'lib/incremental-cache/shared-cache-controls.external.js';
    type Controls = { cacheControls: Map<string, CacheControl> };
    this.load<Controls>(file, 'SharedCacheControls').cacheControls.set(key, cacheControl);
  }

  private load<T>(file: string, name: string): T {
    return load(this.serverFile, file, name);
  }
}

const NEXT_FILE = /[\\/]next[\\/]dist[\\/]/;
const STORAGE_FILE = /async-storage[\w.-]*\.js$/;
const CONSOLE_FILE = /node-environment-extensions[\\/]console-/;
const ownStorages = new WeakMap<object, boolean>();

export function isNextFile(file: string): boolean {
  return NEXT_FILE.test(file);
}

/** Whether a stack, innermost first, leads to Next's `console` through Next's code alone. */
export function isNextConsole(files: string[]): boolean {
  const end = files.findIndex((file) => CONSOLE_FILE.test(file));
  return end >= 0 && files.slice(0, end).every(isNextFile);
}

/** Next exports each `AsyncLocalStorage` from a file that is never bundled, or keeps it in a global. */
function loadedStorages(): unknown[] {
  const modules = Object.entries(nodeRequire().cache);
  const exported = modules
    .filter(([file]) => isNextFile(file) && STORAGE_FILE.test(file))
    .flatMap(([, loaded]): unknown[] => Object.values(loaded?.exports ?? {}));
  const names = Object.getOwnPropertySymbols(globalThis);
  const globals = names.filter((name) => name.description?.startsWith('@next/'));
  return [...exported, ...globals.map((name): unknown => Reflect.get(globalThis, name))];
}

export function isNextStorage(storage: object): boolean {
  return getOrAdd(ownStorages, storage, () => loadedStorages().includes(storage));
}

export function isDraftRender(store: unknown): boolean {
  return (store as { isDraftMode?: boolean } | undefined)?.isDraftMode === true;
}

export function isNextFetch(fetcher: unknown): boolean {
  return typeof fetcher === 'function' && '__nextPatched' in fetcher;
}

/** The fields of one of Next's stores that tell of the request, each with what reads it. */
export function requestFieldsOf(store: object): [field: string, reader: string][] {
  const { rootParams } = store as { rootParams?: object };
  const fields: [string, string, boolean][] = [
    // They look at this first, also in a static render, where they throw or give nothing.
    ['forceStatic', 'cookies(), headers() or connection()', 'route' in store],
    ['cookies', 'cookies()', 'cookies' in store],
    ['headers', 'headers()', 'headers' in store],
    ['rootParams', 'a root parameter', Object.keys(rootParams ?? {}).length > 0],
  ];
  return fields.filter(([, , applies]) => applies).map(([field, reader]) => [field, reader]);
}

const SERVER_FILE = /[\\/]next[\\/]dist[\\/]server[\\/]next-server\.js$/;
const INSTRUMENTATION_FILE = /^(.*)[\\/]server[\\/]instrumentation\.js$/;

/** Under `next start` and the standalone server, no code of the app's meets a request before Next does. */
export function isNextsOwnServer(): boolean {
  return process.title.startsWith('next-server');
}

function findServerFile(): string | undefined {
  return loadedFiles().find((file) => SERVER_FILE.test(file));
}

interface UnitHooks {
  onEnter?(unit: UnitStore): void;
  around?(unit: UnitStore, proceed: () => unknown): unknown;
}

const unitHooks = processWide<UnitHooks>('next.unit-hooks', () => ({}));

function runUnit(run: Method, storage: unknown, args: unknown[]): unknown {
  const unit = args[0] as UnitStore | undefined;
  const proceed = (): unknown => run.apply(storage, args);
  if (!unit) return proceed();
  unitHooks.onEnter?.(unit);
  return unitHooks.around ? unitHooks.around(unit, proceed) : proceed();
}

/** From now on the hooks are called as each part of a render begins. */
export function hookUnits(added: UnitHooks): void {
  Object.assign(unitHooks, added);
  const serverFile = findServerFile();
  try {
    if (serverFile) intercept(loadUnitStorage(serverFile), 'run', runUnit);
  } catch {
    // With a Next that has no such storage, each page counts as having read everything.
  }
}

/** Gives why not, if this Next cannot be cached. It changes nothing. */
export function findNext(): Next | string {
  try {
    const serverFile = findServerFile();
    const distDirs = loadedFiles().flatMap((file) => INSTRUMENTATION_FILE.exec(file)?.[1] ?? []);
    const distDir = distDirs.find((dir) => readBuiltConfig(dir));
    if (!serverFile || !distDir)
      return 'it was not called from the instrumentation.ts of a running server';
    const next = new Next(serverFile, distDir, readBuiltConfig(distDir) as BuiltConfig);
    const misfits = next.misfits();
    // It must fail now, if at all.
    if (misfits.length === 0) next.announceLifetime('', {});
    return misfits.length === 0 ? next : misfits.join(', and ');
  } catch (error) {
    return `this version of Next is not known (${String(error).split('\n', 1).join()})`;
  }
}
