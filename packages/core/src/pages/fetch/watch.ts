// Notes what is read of a Fetch `Request`: through its headers, a copy of it, or Node's request.
import type { IncomingHttpHeaders } from 'node:http';
import { currentScope, ownRequest } from '../../request/scope';
import type { RequestState } from '../../request/state';
import { FIELD, PEER_ADDRESS } from '../../telemetry/input-names';
import { intercept, interceptGetter } from '../../util/intercept';
import { shortLived } from '../../util/short-lived';
import type { Reads } from '../http/reads';
import { watchHeadersOf } from '../node/header-views';
import { watchFetchReads, type HeadersListener } from '../watch/headers-watch';
import { possibleReaders, RequestWatch } from '../watch/request-watch';
import { headersOf } from './headers';
import type { NodeLink } from './node-link';

export class FetchWatch extends RequestWatch implements HeadersListener {
  /** Set while earlier middleware has the app's response, whose body may still be in the making. */
  isReturning = false;

  constructor(
    readonly request: Request,
    headers: IncomingHttpHeaders,
    private readonly state: RequestState,
  ) {
    super(request, headers, []);
    state.reader = this;
    watchFetchReads(request.headers, this);
  }

  /** Reads of Node's request count too from now on, if the app is given that. */
  extendTo(link: NodeLink | undefined): void {
    if (!link?.isHanded) return;
    watchHeadersOf(link.req).readsNow = shortLived((input) => this.readsNow(input));
    if ('ip' in this.request && !Object.hasOwn(this.request, 'ip')) this.watchAddress();
  }

  /** srvx remembers `request.ip`, so a second read of it does not reach Node's request. */
  private watchAddress(): void {
    const { request } = this;
    const get = (): unknown => {
      for (const input of [PEER_ADDRESS, 'x-forwarded-for']) this.read(input);
      return Reflect.get(Object.getPrototypeOf(request) as object, 'ip', request);
    };
    Object.defineProperty(request, 'ip', { get, configurable: true });
  }

  willChange(): void {
    const before = { ...this.headers };
    if (!this.isBehind) this.sent ??= before;
  }

  noteChange(): void {
    // The page is filed under the headers that the request had at the cache's place.
    if (!this.isBehind) this.headers = headersOf(this.request);
  }

  override readsNow(input: string): Reads | undefined {
    // The server itself asks for the version, as it writes the answer.
    const mayBeEarlier = this.isReturning || (this.isBehind && input === `${FIELD}httpVersion`);
    if (!mayBeEarlier) return super.readsNow(input);
    // Only the scope that the app was run in has an engine.
    this.isBehind = ownRequest() !== this.state || currentScope()?.engine !== undefined;
    const reads = super.readsNow(input);
    this.isBehind = true;
    return reads;
  }
}

/** The watched requests that `request` may be a copy of, or be itself. */
function watchesLike(request: Request): FetchWatch[] {
  return (possibleReaders() as Partial<FetchWatch>[]).filter(
    (watch): watch is FetchWatch => watch?.isOn === true && watch.request?.url === request.url,
  );
}

/**
 * `new Request(request)`, `clone()` and `fetch(request)` copy the headers without a look at them. Each
 * keeps the URL, and a copy is known by that.
 */
export function watchCopies(): void {
  // A server may have put a subclass in the global's place.
  for (let owner: object | null = Request.prototype; owner; owner = Reflect.getPrototypeOf(owner)) {
    interceptGetter(owner, 'headers', (get, copy) => {
      for (const watch of watchesLike(copy as Request)) {
        if (watch.request !== copy) watch.readAllHeaders();
      }
      return get.call(copy);
    });
  }
  intercept(globalThis, 'fetch', (send, receiver, args) => {
    const [input] = args;
    if (input instanceof Request) for (const watch of watchesLike(input)) watch.readAllHeaders();
    return send.apply(receiver, args);
  });
}
