// Puts views in the place of a request's headers, in each of the forms that they have.
import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import { arrivalOf } from '../../request/arrival';
import { callersOf } from '../../request/call-sites';
import { COOKIE, LINES } from '../../telemetry/input-names';
import { processWide } from '../../util/process-wide';
import { viewedBy } from '../../util/views';
import { quietly, RequestWatch, watchOf } from '../watch/request-watch';
import { viewOf, type ViewListener } from '../watch/view';

const VIEWS = processWide('header-views', () => Symbol('ssr-cache.header-views'));
type Request = IncomingMessage & Record<PropertyKey, unknown>;
type Accessor = PropertyDescriptor & ThisType<Request>;

const viewsOf = (req: IncomingMessage): HeaderViews => (req as Request)[VIEWS] as HeaderViews;

/** Where the last request kept each part. Node's fields are private, and some have no setter. */
const slots = new Map<string, PropertyKey>();

/** The request's own field that holds `value`, which `req[part]` has given. */
function slotOf(req: Request, part: string, value: unknown): PropertyKey {
  const known = slots.get(part);
  if (known !== undefined && Object.hasOwn(req, known) && req[known] === value) return known;
  const holds = (key: PropertyKey): boolean =>
    Object.getOwnPropertyDescriptor(req, key)?.value === value;
  const slot = Reflect.ownKeys(req).find(holds) ?? part;
  slots.set(part, slot);
  return slot;
}

// All requests share these accessors, and so their shape in V8.
const HEADERS_SLOT: Accessor = {
  configurable: true,
  get() {
    return viewsOf(this).view;
  },
  set(headers: IncomingHttpHeaders) {
    viewsOf(this).replace(headers);
  },
};

const DISTINCT_HEADERS: Accessor = {
  configurable: true,
  get() {
    const views = viewsOf(this);
    const inherited = (): unknown =>
      Reflect.get(Object.getPrototypeOf(this) as object, 'headersDistinct', this);
    return (views.distinct ??= views.watch.viewOf(quietly(inherited), LINES));
  },
  set(headers: unknown) {
    viewsOf(this).distinct = headers;
  },
};

const COOKIES: Accessor = {
  configurable: true,
  get() {
    return viewsOf(this).cookies;
  },
  set(cookies: unknown) {
    const views = viewsOf(this);
    if (views.cookies === undefined) Object.defineProperty(this, 'cookies', { enumerable: true });
    // A parser lists them before it puts them here for the last time.
    views.watch.readsNow('')?.forgetListings(COOKIE);
    views.cookies = views.watch.viewOf(cookies, COOKIE);
  },
};

/**
 * cookie-parser sets `req.secret` just before `req.cookies`. To define that one any earlier would
 * mislead code that asks `'cookies' in req`, as Next does.
 */
const SECRET: Accessor = {
  configurable: true,
  get: () => undefined,
  set(value: unknown) {
    Object.defineProperty(this, 'secret', { value, writable: true, enumerable: true });
    if (!('cookies' in this)) Reflect.defineProperty(this, 'cookies', COOKIES);
  },
};

const HOOK_FRAMES = 16;

/** Compression middleware picks its coding from a hook on `writeHead`. Each hit gets its own anyway. */
function isInHeadHook(): boolean {
  const frames = callersOf(isInHeadHook, HOOK_FRAMES);
  return frames.some((frame) => frame.getFunctionName()?.endsWith('writeHead'));
}

/** Whoever looks at one raw line may look at all. */
class RawLines implements ViewListener {
  constructor(private readonly watch: RequestWatch) {}

  read(): void {
    this.watch.readAllHeaders();
  }

  check(): void {
    this.read();
  }

  list(): void {
    this.read();
  }
}

/** It is the listener of `req.headers`. */
class HeaderViews implements ViewListener {
  view: IncomingHttpHeaders;
  distinct: unknown;
  cookies: unknown;
  private expectsHeaders = false;

  constructor(
    private readonly req: Request,
    readonly watch: RequestWatch,
  ) {
    const { headers, rawHeaders } = req;
    this.view = viewOf(headers, this);
    Reflect.set(req, slotOf(req, 'headers', headers), this.view);
    if (!rawHeaders) return;
    const lines = viewOf(rawHeaders, new RawLines(watch));
    Reflect.set(req, slotOf(req, 'rawHeaders', rawHeaders), lines);
    if ('headersDistinct' in req) Reflect.defineProperty(req, 'headersDistinct', DISTINCT_HEADERS);
  }

  read(name: string): void {
    const { req, watch } = this;
    if (name === 'accept-encoding' && watch.isOn && watch.isBehind && isInHeadHook()) return;
    watch.read(name);
    // Whoever reads it may be about to set `req.cookies`.
    if (name === 'cookie' && watch.isOn && !('secret' in req)) {
      Reflect.defineProperty(req, 'secret', SECRET);
    }
  }

  check(name: string): void {
    this.watch.check(name);
  }

  list(names: string[]): void {
    this.watch.readsNow('')?.list('', names);
    if (this.expectsHeaders || !this.watch.isOn) return;
    // Whoever lists them may put a copy in their place. The accessor cannot be on `headers` itself:
    // code that redefines that from its old descriptor would throw.
    this.expectsHeaders = true;
    const slot = slotOf(this.req, 'headers', this.view);
    if (typeof slot === 'symbol') Reflect.defineProperty(this.req, slot, HEADERS_SLOT);
  }

  willChange(): void {
    this.watch.sent ??= { ...this.watch.headers };
  }

  replace(headers: IncomingHttpHeaders): void {
    if (headers === this.view) return;
    this.willChange();
    this.watch.headers = (viewedBy(headers) as IncomingHttpHeaders | undefined) ?? headers;
    this.view = viewOf(this.watch.headers, this);
    if (!viewedBy(this.view)) this.watch.assumeAllHeadersRead();
  }

  catchUp(): void {
    const { req, watch } = this;
    const { headers, cookies, signedCookies } = req;
    if (cookies && !viewedBy(cookies)) Reflect.set(req, 'cookies', watch.viewOf(cookies, COOKIE));
    if (signedCookies) Reflect.set(req, 'signedCookies', watch.viewOf(signedCookies, COOKIE));
    if (headers === this.view) return;
    this.replace(headers);
    Reflect.set(req, slotOf(req, 'headers', headers), this.view);
    if (req.headers !== this.view) watch.assumeAllHeadersRead();
  }
}

/** Begins to watch a request, or takes up the headers and cookies that were put on it unnoticed. */
export function watchHeadersOf(req: IncomingMessage): RequestWatch {
  const known = watchOf(req);
  if (known) {
    viewsOf(req).catchUp();
    return known;
  }
  const watch = new RequestWatch(req, req.headers, req.rawHeaders ?? []);
  const arrival = arrivalOf(req);
  if (arrival) arrival.reader = watch;
  (req as Request)[VIEWS] = new HeaderViews(req as Request, watch);
  return watch;
}
