import type { IncomingHttpHeaders } from 'node:http';
import { runInScope, type Scope } from '../../request/scope';
import type { RequestState } from '../../request/state';
import type { ReasonCode } from '../../telemetry/reasons';
import { wait, type Steps } from '../../util/steps';
import type { ContextExtras } from '../config/options';
import type { Params } from '../config/rules';
import type { AnswerCopy, AnswerObserver, Exchange, SessionChange } from '../exchange';
import { linesOf, mergeTokens } from '../http/fields';
import { announcesBody, type RequestHead } from '../http/target';
import { watchFields } from '../node/field-watch';
import { certificateOf } from '../node/request';
import type { Reply } from '../policy/reply';
import type { BodyBuffer } from '../storage/body-buffer';
import type { RequestWatch } from '../watch/request-watch';
import { isRepeat, prepareRepeat, type Reenter } from './background-request';
import { FetchCapture } from './capture';
import { replaceConditions } from './conditions';
import { isResponse, OutgoingResponse } from './outgoing';
import { FetchDetails } from './request';
import type { Answer, Visit } from './visit';

/** One request at the cache's place, as its server has it. */
export interface Gate {
  request: Request;
  /** What `context` is given. */
  subject: unknown;
  argumentsFor(params: Params): unknown;
  /** Runs all that a hit skips. */
  next(): Answer | Promise<Response | undefined>;
  /** Why the cache cannot stand in for the app here. */
  bypass?: ReasonCode;
  /** An empty response with the status and headers that earlier middleware has prepared. */
  earlier?(): Response;
  /** Whether the handler has answered, although middleware behind the cache may still be running. */
  hasAnswered?(): boolean;
}

/** Where a visit began: before all middleware, at a gate that has none before it, or too late. */
export type Beginning = 'earlier' | 'here' | 'late';

/** Sessions have no common place here. One that changes sets a cookie, which keeps its page out. */
const noSessionChange = (): SessionChange => undefined;

export class FetchExchange implements Exchange {
  readonly state: RequestState;
  readonly method: string;
  readonly url: string;
  readonly localUrl: string;
  readonly subject: unknown;
  readonly outgoing: OutgoingResponse;
  private capture: FetchCapture | undefined;
  private headListeners: (() => void)[] | undefined;
  private until: (() => Promise<unknown> | undefined) | undefined;
  private restoreConditions: (() => void) | undefined;
  private outcome: 'forwarded' | 'replied' | 'aborted' | undefined;
  private failure: Response | undefined;
  private onOutcome: (() => void) | undefined;

  constructor(
    private readonly visit: Visit,
    private readonly gate: Gate,
    private readonly beginning: Beginning,
    private readonly reenter: Reenter,
  ) {
    this.state = visit.state;
    this.method = visit.request.method;
    this.url = this.localUrl = visit.url;
    this.subject = gate.subject;
    this.outgoing = new OutgoingResponse(gate.earlier);
  }

  get headers(): IncomingHttpHeaders {
    return this.visit.headers;
  }

  get extras(): ContextExtras {
    return { request: this.visit.request };
  }

  get isRepeat(): boolean {
    return isRepeat(this.visit);
  }

  get watch(): RequestWatch | undefined {
    return this.visit.watch;
  }

  get hasHooks(): boolean {
    return this.beginning !== 'here';
  }

  whyBypass(): ReasonCode | undefined {
    const isUnseen = this.beginning === 'late' || this.visit.sharesLink;
    return this.gate.bypass ?? (isUnseen ? 'unwatched' : undefined);
  }

  readHead(): RequestHead {
    const { request, link, watch, headers } = this.visit;
    return {
      method: this.method,
      url: this.url,
      rewrittenUrl: '',
      headers,
      sentHeaders: watch?.sent,
      // The body of a GET never reaches a Fetch handler, but Node's request still has it.
      hasBody: announcesBody(headers),
      isEncrypted: request.url.startsWith('https:'),
      certificate: link ? certificateOf(link.req) : '',
      details: new FetchDetails(watch, link?.req),
      native: request,
      visibleCredentials: undefined,
    };
  }

  argumentsFor(params: Params): unknown {
    return this.gate.argumentsFor(params);
  }

  watchReads(): boolean {
    const { visit } = this;
    const isInTime = visit.watch !== undefined || this.beginning === 'here';
    visit.watchReads();
    if (visit.watch && visit.link) watchFields(visit.link.req, visit.watch);
    return isInTime;
  }

  watchSession(): () => SessionChange {
    return noSessionChange;
  }

  onHead(listener: () => void, after?: () => void): void {
    // As with hooks on Node's `writeHead`, the newest runs first.
    (this.headListeners ??= []).unshift(listener);
    if (!after) return;
    this.visit.onFinal((response) => {
      if (!response) return;
      this.outgoing.take(response);
      after();
    });
  }

  hold(until: () => Promise<unknown> | undefined): void {
    this.until = until;
  }

  markNotModified(): void {
    this.outgoing.markNotModified();
  }

  send(reply: Reply): void {
    const { headers } = reply;
    // Some servers let a response's header replace the one that Node's middleware has set.
    const vary = headers.Vary && this.visit.link?.res.getHeader('vary');
    if (vary) headers.Vary = mergeTokens(linesOf(vary).join(', '), String(headers.Vary));
    this.outgoing.takeReply(reply, this.outgoing.fields);
    this.conclude('replied');
  }

  fail(): void {
    this.failure = new Response(null, { status: 500 });
  }

  abort(): void {
    this.conclude('aborted');
  }

  replaceConditions(validators: Record<string, string>): void {
    this.restoreConditions = replaceConditions(this.visit, validators);
  }

  copyAnswer(observer: AnswerObserver, body: BodyBuffer): AnswerCopy {
    const { visit, outgoing, gate } = this;
    if (visit.watch) visit.watch.isInHooks = () => !outgoing.headersSent && !!gate.hasAnswered?.();
    return (this.capture = new FetchCapture(visit, outgoing, body, observer));
  }

  forward(scope: Scope): unknown {
    this.outcome = 'forwarded';
    this.visit.noteAppRuns();
    return runInScope(scope, this.gate.next);
  }

  prepareRepeat(urlFor: (url: string) => string): () => Promise<number | undefined> {
    return prepareRepeat(this.visit, urlFor, this.reenter);
  }

  /** Runs the page flow, and makes a response of what that has done. */
  *answer(flow: Steps<unknown>): Steps<Answer> {
    const { outgoing } = this;
    const running = yield* flow;
    const isUntouched = this.outcome === 'forwarded' && !this.capture && !this.headListeners;
    if (isUntouched) return running as Answer;
    const result = yield* wait(running);
    const given = this.failure ?? result;
    this.restoreConditions?.();
    // A hit may still be waiting for its compressed copy.
    if (!this.outcome) yield new Promise<void>((resolve) => (this.onOutcome = resolve));
    if (this.outcome === 'aborted') throw new Error('ssr-cache: a stored page could not be sent.');
    if (this.outcome === 'forwarded') {
      if (!isResponse(given)) return given as Response;
      outgoing.take(given);
      if (this.capture) yield* this.capture.take(given);
    }
    for (const listener of this.headListeners ?? []) listener();
    if (this.until) yield* wait(this.until());
    return outgoing.toResponse();
  }

  private conclude(outcome: 'replied' | 'aborted'): void {
    this.outcome = outcome;
    this.onOutcome?.();
  }
}
