// One Fetch request, from before all middleware until the last of it has had its word on the answer.
import type { IncomingHttpHeaders } from 'node:http';
import { arrivalOf } from '../../request/arrival';
import { ownRequest, runInScope } from '../../request/scope';
import { RequestState } from '../../request/state';
import { processWide } from '../../util/process-wide';
import { isThenable } from '../../util/thenable';
import { onClose } from '../node/tap';
import { followBody } from '../http/body-stream';
import type { Completion } from './completion';
import { headersOf } from './headers';
import { findNodeLink, type NodeLink } from './node-link';
import { isResponse, withBody } from './outgoing';
import { targetOf } from './request';
import { FetchWatch } from './watch';

export type Answer = Response | Promise<Response>;
/** It is given nothing if the app has thrown. */
type FinalListener = (response: Response | undefined) => void;

const VISIT = processWide('visit', () => Symbol('ssr-cache.visit'));
/** Marks Node's request once it has a visit. Any later one is a call that the app makes to itself. */
const TAKEN = processWide('visit-taken', () => Symbol('ssr-cache.taken'));
type Marked = Record<symbol, unknown>;

export function visitOf(request: Request): Visit | undefined {
  return (request as unknown as Marked)[VISIT] as Visit | undefined;
}

export class Visit {
  readonly url: string;
  readonly state: RequestState;
  readonly link: NodeLink | undefined;
  watch: FetchWatch | undefined;
  /** Set if the gate has held something back until all middleware is done. */
  completion: Completion | undefined;
  /** Whether it may read Node's request of another visit, which cannot be watched for both. */
  readonly sharesLink: boolean;
  /** Set if it is made for a page that is being copied. All that it depends on belongs to that. */
  private readonly isPart: boolean;
  private copied: IncomingHttpHeaders | undefined;
  private listeners: FinalListener[] | undefined;
  private hasRunApp = false;

  /** `further` holds the handler's other arguments. */
  constructor(
    readonly request: Request,
    readonly further: readonly unknown[],
  ) {
    const found = findNodeLink(request, further);
    const isTaken = found !== undefined && TAKEN in found.req;
    const announced = found && !isTaken ? arrivalOf(found.req) : undefined;
    const around = announced ?? ownRequest();
    const whole = around?.capturedFor && !around.hasEnded ? around : undefined;
    this.url = targetOf(request.url);
    this.isPart = whole !== undefined;
    this.sharesLink = isTaken && found.isHanded;
    this.link = isTaken || whole ? undefined : found;
    this.state = whole ?? announced ?? new RequestState(this.url);
    if (this.link) (this.link.req as unknown as Marked)[TAKEN] = true;
  }

  /** Reading these is not noted as a read of the app's. */
  get headers(): IncomingHttpHeaders {
    return this.watch?.headers ?? (this.copied ??= headersOf(this.request, this.link?.req));
  }

  watchReads(): void {
    if (this.isPart || this.sharesLink) return;
    this.watch ??= new FetchWatch(this.request, this.headers, this.state);
  }

  /** Calls `listener` with the response that really goes out. */
  onFinal(listener: FinalListener): void {
    (this.listeners ??= []).push(listener);
  }

  /** What the app starts may outlive the request, and must then no longer find its context. */
  noteAppRuns(): void {
    if (!this.hasRunApp && this.link) onClose(this.link.res, () => this.state.end());
    this.hasRunApp = true;
  }

  /** Runs all middleware and the app. */
  run(work: () => Answer): Answer {
    const { state } = this;
    (this.request as unknown as Marked)[VISIT] = this;
    const { sequence, dependencies } = state;
    try {
      const answer =
        ownRequest() === state
          ? work()
          : runInScope({ request: state, sequence, dependencies }, work);
      if (!isThenable(answer)) return this.finish(answer);
      return answer.then(
        (response) => this.finish(response),
        (error: unknown) => this.fail(error),
      );
    } catch (error) {
      return this.fail(error);
    }
  }

  private announce(response: Response | undefined): void {
    (this.request as unknown as Marked)[VISIT] = undefined;
    for (const listener of this.listeners ?? []) listener(response);
  }

  private fail(error: unknown): never {
    this.announce(undefined);
    if (!this.link && !this.isPart) this.state.end();
    throw error;
  }

  private finish(response: Response): Answer {
    const isWellFormed = isResponse(response);
    this.announce(isWellFormed ? response : undefined);
    const answer = isWellFormed && this.completion ? this.completion(response) : response;
    if (this.link || this.isPart) return answer;
    return isThenable(answer) ? answer.then((last) => this.endWith(last)) : this.endWith(answer);
  }

  private endWith(response: Response): Response {
    const end = (): void => this.state.end();
    const body = this.hasRunApp && isResponse(response) ? response.body : null;
    // With no server to say when the answer is over, its body has to.
    if (body && !body.locked) return withBody(response, followBody(body, { onEnd: end }));
    end();
    return response;
  }
}
