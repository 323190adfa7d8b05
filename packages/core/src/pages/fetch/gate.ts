import type { ReasonCode } from '../../telemetry/reasons';
import type { Params } from '../config/rules';
import type { Values } from '../watch/left-values';

/** One request at the cache's place, as its server has it. */
export interface Gate {
  request: Request;
  /** What `context` is given. */
  subject: unknown;
  argumentsFor(params: Params): unknown;
  /** Runs all that a hit skips. */
  next(): unknown;
  /** The app's response once `next` is done, in a server where that does not give it. */
  response?(): Response | undefined;
  /** Why the cache cannot stand in for the app here. */
  bypass?: ReasonCode;
  /** An empty response with the status and headers that earlier middleware has prepared. */
  earlier?(): Response;
  /** Whether the handler has answered, although middleware behind the cache may still be running. */
  hasAnswered?(): boolean;
  /** Set if no middleware of the app's is before the cache. */
  isFirst?: boolean;
  /** The nonce of a policy that earlier middleware will set late. */
  nonce?: string;
  /** The session that middleware has left for the app. */
  session?(): unknown;
  /** From now on, tells of each response header that the app may be setting. */
  watchHeaders?(onSet: (name: string) => void): void;
  /** What middleware and the app have left for each other. */
  values?(): Values;
  /** From now on, tells of each of those that is read. With no name, all may have been. */
  watchValues?(onRead: (name?: unknown) => void): void;
}
