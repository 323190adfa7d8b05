import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from 'node:http';
import { arrivalOf, noteArrival, type Arrival } from '../../request/arrival';
import { runInScope, type Scope } from '../../request/scope';
import { processWide } from '../../util/process-wide';
import type { PageAdapter } from '../adapter';
import type { Params } from '../config/rules';
import type { AnswerCopy, AnswerObserver, Exchange, SessionChange } from '../exchange';
import type { RequestHead } from '../http/target';
import type { Reply } from '../policy/reply';
import type { BodyBuffer } from '../storage/body-buffer';
import { watchOf, type RequestWatch } from '../watch/request-watch';
import { prepareRepeat, repeats, serverOf, type Dispatch } from './background-request';
import { Capture } from './capture';
import { markNotModified, replaceConditions } from './conditions';
import { emitInScope } from './events';
import { hasAssignedQuery, watchFields } from './field-watch';
import { watchHeadersOf } from './header-views';
import { holdResponse } from './hold';
import { headersOf, originalUrlOf, readRequestHead } from './request';
import { sendReply } from './send';
import { assigningQuery, watchServer } from './server-watch';
import { SessionWatch } from './session';
import { onClose, onHead } from './tap';

/** What all the exchanges of one middleware have in common. */
export interface NodeServer {
  adapter: PageAdapter;
  dispatch: Dispatch;
}

/** The scope in which the innermost middleware so far has passed each request on. */
const scopes = processWide('request-scopes', () => new WeakMap<IncomingMessage, Scope>());

export class NodeExchange implements Exchange {
  readonly state: Arrival;
  readonly method: string;
  readonly url: string;
  readonly localUrl: string;

  constructor(
    readonly subject: IncomingMessage,
    readonly outgoing: ServerResponse,
    private readonly next: () => unknown,
    private readonly server: NodeServer,
  ) {
    this.method = subject.method ?? '';
    this.url = originalUrlOf(subject);
    this.localUrl = subject.url ?? '';
    this.state = arrivalOf(subject) ?? noteArrival(subject, this.url);
  }

  get headers(): IncomingHttpHeaders {
    return headersOf(this.subject);
  }

  get isRepeat(): boolean {
    return repeats.has(this.subject);
  }

  get watch(): RequestWatch | undefined {
    return watchOf(this.subject);
  }

  get hasHooks(): boolean {
    return Object.hasOwn(this.outgoing, 'writeHead') || Object.hasOwn(this.outgoing, 'end');
  }

  readHead(): RequestHead {
    return readRequestHead(this.subject);
  }

  argumentsFor(params: Params): unknown {
    return { req: this.subject, params };
  }

  watchReads(): boolean {
    const { subject: req } = this;
    const server = this.server.adapter.coversEarlierReads ? undefined : serverOf(req);
    // An HTTP/2 server announces no request, so it is first seen here, after earlier middleware ran.
    const isLate = server && !this.watch && watchServer(server);
    if (server && hasAssignedQuery(req)) assigningQuery.add(server);
    watchFields(req, watchHeadersOf(req));
    return !isLate;
  }

  watchSession(mayBeStored: boolean): () => SessionChange {
    const session = new SessionWatch(this.subject, mayBeStored);
    return () => session.change();
  }

  onHead(listener: () => void, after?: () => void): void {
    onHead(this.outgoing, listener, after);
  }

  hold(until: () => Promise<unknown> | undefined): void {
    holdResponse(this.outgoing, until);
  }

  markNotModified(): void {
    markNotModified(this.outgoing);
  }

  onEnd(listener: () => void): boolean {
    const { outgoing } = this;
    // The first does not wait for a slow client, but HTTP/2 has only the second.
    if (!outgoing.writableEnded) outgoing.once('prefinish', listener).once('finish', listener);
    return !outgoing.writableEnded;
  }

  send(reply: Reply): void {
    sendReply(this.outgoing, reply);
  }

  fail(): void {
    this.outgoing.writeHead(500).end();
  }

  abort(): void {
    this.outgoing.destroy();
  }

  replaceConditions(validators: Record<string, string>): void {
    replaceConditions(this.subject, validators);
  }

  copyAnswer(observer: AnswerObserver, body: BodyBuffer): AnswerCopy {
    return new Capture(this.subject, this.outgoing, body, observer);
  }

  forward(scope: Scope): unknown {
    const { subject: req, outgoing: res } = this;
    if (!scopes.has(req)) {
      for (const emitter of [req, res]) emitInScope(emitter, () => scopes.get(req));
      onClose(res, () => this.state.end());
    }
    scopes.set(req, scope);
    return runInScope(scope, this.next);
  }

  prepareRepeat(urlFor: (url: string) => string): () => Promise<number | undefined> {
    const { subject: model, state } = this;
    // From the server, it also meets whatever rewrote its URL.
    const url = urlFor(serverOf(model) ? state.url : this.url);
    return prepareRepeat(model, url, state, this.server.dispatch);
  }
}
