// What the cache asks of a framework such as Fastify, which keeps a response's headers to itself until
// it sends them, and runs hooks on each answer after its handler has given it.
import type { OutgoingHttpHeader } from 'node:http';
import type { ReasonCode } from '../../telemetry/reasons';
import type { Params } from '../config/rules';
import type { HeaderReader } from '../http/fields';
import type { HeaderWatcher } from './header-watch';

/** Follows what a handler does with its reply. */
export interface ReplyWatcher {
  headers: HeaderWatcher;
  /** It has asked for a cookie, which a hook will write. */
  onCookie(): void;
  /** It has given its answer to the framework. */
  onSend(): void;
}

/** Each gives the body to pass on. */
export interface AroundHooks {
  before(payload: unknown): unknown;
  after(payload: unknown): unknown;
}

/** The framework's own side of a response. Its copy of the headers counts until the hooks are done. */
export interface HeldReply extends HeaderReader {
  getHeaders(): Record<string, OutgoingHttpHeader | undefined>;
  header(name: string, value: string | string[]): unknown;
  removeHeader(name: string): unknown;
  /** Sends an answer with no body to the hooks. */
  send(): unknown;
  /** Says that the answer is written to Node's response. */
  hijack(): unknown;
}

/** One request, as such a framework has it. */
export interface Frame {
  /** What `context` is given. The framework's `session` is on it. */
  readonly subject: object;
  readonly reply: HeldReply;
  /** Whether any hook of the app's comes between those of `surroundHooks`. */
  readonly hasHooks: boolean;
  argumentsFor(params: Params): unknown;
  whyBypass(): ReasonCode | undefined;
  watchReply(watcher: ReplyWatcher): void;
  /** From now on, each answer passes through these. */
  surroundHooks(around: AroundHooks): void;
}
