// All that the page flow may ask of a server. `node/` implements it for `req` and `res`, and `fetch/`
// for `Request` and `Response`.
import type { IncomingHttpHeaders } from 'node:http';
import type { Scope } from '../request/scope';
import type { RequestState } from '../request/state';
import type { Reason, ReasonCode } from '../telemetry/reasons';
import type { ContextExtras } from './config/options';
import type { Params } from './config/rules';
import type { Fields, OutgoingHead, ResponseHead } from './http/fields';
import type { RequestHead } from './http/target';
import type { Reply } from './policy/reply';
import type { BodyBuffer } from './storage/body-buffer';
import type { RequestWatch } from './watch/request-watch';

/** Follows the app's answer on its way to the visitor. */
export interface AnswerObserver {
  /** Whether another answer is to be sent in place of one with this status. */
  replaces(status: number): boolean;
  /** Gives that other answer. `fields` are the headers of the one that it replaces. */
  replace(status: number, fields: Fields): Reply;
  /** The app's headers are about to go out. `isWhole` says that its body is ready too. */
  onHead(head: ResponseHead, isWhole: boolean): void;
  /** Earlier middleware has had its last word on the headers. */
  onHeadSent(sent: Fields): void;
  /** Asked before each chunk is copied. */
  wantsBody(): boolean;
  /** The copy will not be whole. */
  refuse(reason: Reason): void;
  /** The client reads so slowly that it holds the app up. */
  onSlowReader(): void;
  /** The answer has ended, or its client has left. Called once. */
  onDone(): void;
}

/** The taking of a copy of the app's answer. */
export interface AnswerCopy {
  /** The headers that earlier middleware set. They belong to this request alone. */
  readonly baseline: Fields;
  readonly hasEnded: boolean;
  /** Whether the app has written in this request's scope, and not only in a pool's callback. */
  readonly wasInScope: boolean;
  /** Call it just before the app runs. `watch` is told from then on whose code is running. */
  start(watch: RequestWatch | undefined): void;
  /** Once it is done: why the copy is not the whole answer, if it is not. */
  check(): Reason | undefined;
}

/**
 * - `changed`: a session that the visitor already had is not what it was.
 * - `written`: one was started, or a field was given the value that it had.
 */
export type SessionChange = 'written' | 'changed' | undefined;

/** One request and its response, at the cache's place in a server. */
export interface Exchange {
  readonly state: RequestState;
  readonly method: string;
  /** As the client sent it. */
  readonly url: string;
  /** What is left of it under a mount. */
  readonly localUrl: string;
  /** Reading these is not noted as a read of the app's. */
  readonly headers: IncomingHttpHeaders;
  /** Whether the cache has sent the request itself, with `prepareRepeat`. */
  readonly isRepeat: boolean;
  readHead(): RequestHead;
  /** Why the cache cannot stand in for the app at this place, if it cannot. */
  whyBypass?(): ReasonCode | undefined;
  /** The nonce of a policy that the server's own middleware will set late. */
  readonly nonce?: string;
  /** Stands for what the app is given beside the request, unless `context` has answered for that. */
  keyOfArguments?(): string | Reason;

  /** What the app's `context` and `ownWrites` are given. */
  readonly subject: unknown;
  /** The second argument of `context`. */
  readonly extras: ContextExtras;
  /** The second argument of a rule's functions. */
  argumentsFor(params: Params): unknown;

  /** Present once the request's reads are being noted. */
  readonly watch: RequestWatch | undefined;
  /** Set if none of the app's code runs before the cache. */
  readonly isFirst?: boolean;
  /** Begins that. It says whether the reads of earlier middleware have been seen too. */
  watchReads(): boolean;
  /** Call it before the app runs. The result tells what that has done to the session. */
  watchSession(mayBeStored: boolean): () => SessionChange;

  /** Before the app runs, it holds the headers of earlier middleware. */
  readonly outgoing: OutgoingHead;
  /** Whether earlier middleware may change those when they go out. */
  readonly hasHooks: boolean;
  /** Calls `listener` just before the headers go out, when it can still amend them, and `after` just after. */
  onHead(listener: () => void, after?: () => void): void;
  /** From `onHead`: holds the answer back for as long as the promise from `until` takes. */
  hold(until: () => Promise<unknown> | undefined): void;
  /** From `onHead`: turns the answer into a 304. */
  markNotModified(): void;

  /** Answers in place of the app. */
  send(reply: Reply): void;
  /** Answers with an empty 500. */
  fail(): void;
  /** Breaks the answer off. */
  abort(): void;
  /** Takes the visitor's conditions out of the request, and puts the cache's own in. */
  replaceConditions(validators: Record<string, string>): void;
  copyAnswer(observer: AnswerObserver, body: BodyBuffer): AnswerCopy;
  /** Runs the app, and gives what that gives. */
  forward(scope: Scope): unknown;
  /**
   * Readies a GET like this request, to go through the whole app again, authentication included. The
   * function that it returns sends it, and gives the status of the answer if there was one.
   */
  prepareRepeat(urlFor: (url: string) => string): () => Promise<number | undefined>;
}
