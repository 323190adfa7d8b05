import type { IncomingHttpHeaders } from 'node:http';
import { runInScope, type Scope } from '../../request/scope';
import type { RequestState } from '../../request/state';
import type { Reason, ReasonCode } from '../../telemetry/reasons';
import { wait, type Steps } from '../../util/steps';
import type { Params } from '../config/rules';
import type { AnswerCopy, AnswerObserver, Exchange, SessionChange } from '../exchange';
import { linesOf, mergeTokens, type Fields } from '../http/fields';
import { announcesBody, type RequestHead } from '../http/target';
import { watchFields } from '../node/field-watch';
import { certificateOf } from '../node/request';
import { SessionWatch } from '../node/session';
import type { Reply } from '../policy/reply';
import type { BodyBuffer } from '../storage/body-buffer';
import type { RequestWatch } from '../watch/request-watch';
import { ClaimedArguments, keyOfArguments, type FetchExtras } from './arguments';
import { isRepeat, prepareRepeat, type Reenter } from './background-request';
import { FetchCapture } from './capture';
import { completeAsNotModified, completeHit, keepReadable } from './completion';
import { replaceConditions } from './conditions';
import type { Gate } from './gate';
import { isResponse, OutgoingResponse, responseOf } from './outgoing';
import { FetchDetails } from './request';
import type { Answer, Visit } from './visit';

/** Where a visit began: before all middleware, at a gate that has none before it, or too late. */
export type Beginning = 'earlier' | 'here' | 'late';

export class FetchExchange implements Exchange {
  readonly state: RequestState;
  readonly method: string;
  readonly url: string;
  readonly localUrl: string;
  readonly subject: unknown;
  readonly isFirst: boolean;
  readonly outgoing: OutgoingResponse;
  private capture: FetchCapture | undefined;
  private headListeners: (() => void)[] | undefined;
  private until: (() => Promise<unknown> | undefined) | undefined;
  private restoreConditions: (() => void) | undefined;
  private outcome: 'forwarded' | 'replied' | 'aborted' | undefined;
  /** The response for a hit to which nothing is added. */
  private ready: Response | undefined;
  private hit: Reply | undefined;
  private failure: Response | undefined;
  private isNotModified = false;
  private claims: ClaimedArguments | undefined;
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
    this.isFirst = beginning === 'here' || (beginning === 'earlier' && gate.isFirst === true);
    this.outgoing = new OutgoingResponse(gate.earlier);
  }

  get headers(): IncomingHttpHeaders {
    return this.visit.headers;
  }

  get extras(): FetchExtras {
    return (this.claims ??= new ClaimedArguments(this.visit));
  }

  get isRepeat(): boolean {
    return isRepeat(this.visit);
  }

  get watch(): RequestWatch | undefined {
    return this.visit.watch;
  }

  get nonce(): string | undefined {
    return this.gate.nonce;
  }

  get hasHooks(): boolean {
    return !this.isFirst;
  }

  whyBypass(): ReasonCode | undefined {
    const isUnseen = this.beginning === 'late' || this.visit.sharesLink;
    return this.gate.bypass ?? (isUnseen ? 'unwatched' : undefined);
  }

  keyOfArguments(): string | Reason {
    return this.claims?.wereRead ? '' : keyOfArguments(this.visit);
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
    const isInTime = visit.watch !== undefined || this.isFirst;
    visit.watchReads();
    if (visit.watch && visit.link) watchFields(visit.link.req, visit.watch);
    return isInTime;
  }

  watchSession(mayBeStored: boolean): () => SessionChange {
    const { gate } = this;
    const session = gate.session?.();
    // What is done to one that middleware behind the cache brings cannot be seen.
    if (!session) return () => (gate.session?.() ? 'written' : undefined);
    const watch = new SessionWatch({ session }, this.headers.cookie, mayBeStored);
    return () => (gate.session?.() === session ? watch.change() : 'changed');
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
    this.isNotModified = true;
  }

  send(reply: Reply): void {
    this.takeReply(reply);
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
    return (this.capture = new FetchCapture(visit, gate, outgoing, body, observer));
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
    const given = this.failure ?? this.gate.response?.() ?? result;
    this.restoreConditions?.();
    // A hit may still be waiting for its compressed copy.
    if (!this.outcome) yield new Promise<void>((resolve) => (this.onOutcome = resolve));
    if (this.outcome === 'aborted') throw new Error('ssr-cache: a stored page could not be sent.');
    if (this.outcome === 'forwarded') {
      if (!isResponse(given)) return given as Response;
      outgoing.take(given);
      this.capture?.take(given, (reply, earlier) => this.takeReply(reply, earlier));
    }
    for (const listener of this.headListeners ?? []) listener();
    if (this.until) yield* wait(this.until());
    const response = this.ready ?? outgoing.toResponse();
    const { hit, visit } = this;
    if (hit && this.isFirst) return keepReadable(response, hit);
    if (hit) visit.completion = completeHit(visit.request, response, hit);
    else if (this.isNotModified) visit.completion = completeAsNotModified(response);
    return response;
  }

  private takeReply(reply: Reply, earlier?: Fields): void {
    const { link } = this.visit;
    const shown = this.hasHooks ? reply.plain() : reply;
    const { headers } = shown;
    // Some servers let a response's header replace the one that Node's middleware has set.
    const vary = headers.Vary && link?.res.getHeader('vary');
    if (vary) headers.Vary = mergeTokens(linesOf(vary).join(', '), String(headers.Vary));
    this.ready = this.isFirst && !earlier && !this.headListeners ? responseOf(shown) : undefined;
    if (!this.ready) this.outgoing.takeReply(shown, earlier ?? this.outgoing.fields);
    this.hit = reply;
  }

  private conclude(outcome: 'replied' | 'aborted'): void {
    this.outcome = outcome;
    this.onOutcome?.();
  }
}
