import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from 'node:http';
import { arrivalOf, noteArrival, type Arrival } from '../../request/arrival';
import { runInScope, type Scope } from '../../request/scope';
import { processWide } from '../../util/process-wide';
import type { PageAdapter } from '../adapter';
import type { ContextExtras } from '../config/options';
import type { Params } from '../config/rules';
import type { AnswerCopy, AnswerObserver, Exchange, SessionChange } from '../exchange';
import type { OutgoingHead } from '../http/fields';
import type { RequestHead } from '../http/target';
import type { Reply } from '../policy/reply';
import type { BodyBuffer } from '../storage/body-buffer';
import { watchOf, type RequestWatch } from '../watch/request-watch';
import { prepareRepeat, repeats, serverOf, type Dispatch } from './background-request';
import { Capture } from './capture';
import { markNotModified, replaceConditions } from './conditions';
import { emitInScope } from './events';
import { NodeContextExtras } from './fetch-request';
import { hasAssignedQuery, watchFields } from './field-watch';
import { watchHeadersOf } from './header-views';
import { holdResponse } from './hold';
import { headersOf, originalUrlOf, readRequestHead } from './request';
import { sendReply } from './send';
import { assigningQuery, watchServer } from './server-watch';
import { SessionWatch } from './session';
import { onHead } from './tap';
import type { Wrappers } from './wrappers';

/** What all the exchanges of one middleware have in common. */
export interface NodeServer {
  adapter: PageAdapter;
  dispatch: Dispatch;
  wrappers: Wrappers;
}

/** The scope in which the innermost middleware so far has passed each request on. */
const SCOPE = processWide('request-scope', () => Symbol('ssr-cache.scope'));
type Scoped = IncomingMessage & Record<symbol, Scope | undefined>;

export class NodeExchange implements Exchange {
  readonly state: Arrival;
  readonly method: string;
  readonly url: string;
  readonly localUrl: string;

  constructor(
    protected readonly req: IncomingMessage,
    protected readonly res: ServerResponse,
    private readonly next: () => unknown,
    private readonly server: NodeServer,
  ) {
    this.method = req.method ?? '';
    this.url = originalUrlOf(req);
    this.localUrl = req.url ?? '';
    this.state = arrivalOf(req) ?? noteArrival(req, this.url);
  }

  get subject(): object {
    return this.req;
  }

  get extras(): ContextExtras {
    return new NodeContextExtras(this.req);
  }

  get outgoing(): OutgoingHead {
    return this.res;
  }

  get headers(): IncomingHttpHeaders {
    return headersOf(this.req);
  }

  get isRepeat(): boolean {
    return repeats.has(this.req);
  }

  get watch(): RequestWatch | undefined {
    return watchOf(this.req);
  }

  get hasHooks(): boolean {
    return Object.hasOwn(this.res, 'writeHead') || Object.hasOwn(this.res, 'end');
  }

  readHead(): RequestHead {
    return readRequestHead(this.req);
  }

  argumentsFor(params: Params): unknown {
    return { req: this.req, params };
  }

  watchReads(): boolean {
    const { req } = this;
    const server = this.server.adapter.coversEarlierReads ? undefined : serverOf(req);
    // An HTTP/2 server announces no request, so it is first seen here, after earlier middleware ran.
    const isLate = server && !this.watch && watchServer(server);
    if (server && hasAssignedQuery(req)) assigningQuery.add(server);
    watchFields(req, watchHeadersOf(req));
    return !isLate;
  }

  watchSession(mayBeStored: boolean): () => SessionChange {
    const session = new SessionWatch(this.subject, this.headers.cookie, mayBeStored);
    return () => session.change();
  }

  onHead(listener: () => void, after?: () => void): void {
    onHead(this.res, listener, after);
  }

  hold(until: () => Promise<unknown> | undefined): void {
    holdResponse(this.res, until);
  }

  markNotModified(): void {
    markNotModified(this.res);
  }

  send(reply: Reply): void {
    sendReply(this.res, this.server.wrappers.replyFor(this.res, reply));
  }

  fail(): void {
    this.res.writeHead(500).end();
  }

  abort(): void {
    this.res.destroy();
  }

  replaceConditions(validators: Record<string, string>): void {
    replaceConditions(this.req, validators);
  }

  copyAnswer(observer: AnswerObserver, body: BodyBuffer): AnswerCopy {
    if (!this.isRepeat) this.server.wrappers.watchMiss(this.res);
    return new Capture(this.req, this.res, body, observer);
  }

  forward(scope: Scope): unknown {
    const { res } = this;
    const req = this.req as Scoped;
    if (!req[SCOPE]) {
      const scopeOf = (): Scope | undefined => req[SCOPE];
      emitInScope(req, scopeOf);
      emitInScope(res, scopeOf, () => this.state.end());
    }
    req[SCOPE] = scope;
    return runInScope(scope, this.next);
  }

  prepareRepeat(urlFor: (url: string) => string): () => Promise<number | undefined> {
    const { req: model, state } = this;
    // From the server, it also meets whatever rewrote its URL.
    const url = urlFor(serverOf(model) ? state.url : this.url);
    return prepareRepeat(model, url, state, this.server.dispatch);
  }
}
