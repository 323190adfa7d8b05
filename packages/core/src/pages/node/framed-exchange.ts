// For a framework such as Fastify, which keeps a response's headers to itself until it sends them,
// and runs hooks on each answer after its handler has given it.
import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { COOKIE, PARAMETER } from '../../telemetry/input-names';
import type { ReasonCode } from '../../telemetry/reasons';
import type { Params } from '../config/rules';
import type { AnswerCopy, AnswerObserver } from '../exchange';
import { fieldsOf, type Fields, type OutgoingHead } from '../http/fields';
import type { Reply } from '../policy/reply';
import type { BodyBuffer } from '../storage/body-buffer';
import { Capture } from './capture';
import { NodeExchange, type NodeServer } from './exchange';
import { RestatedHeaders, type HeaderWatcher } from './header-watch';

/** One request, as such a framework has it. */
export interface Frame extends OutgoingHead {
  /** What `context` is given. The framework's parsed `query` and `cookies` are on it. */
  readonly subject: object;
  argumentsFor(params: Params): unknown;
  whyBypass(): ReasonCode | undefined;
  getHeaders(): OutgoingHttpHeaders;
  /** Tells `watcher` of each header that is read or set from now on, and when the hooks begin. */
  watchAnswer(watcher: HeaderWatcher, onHooks: () => void): void;
  send(reply: Reply): void;
}

/** A hook that rewrites the body sets these, so they belong to the page and not to one request. */
export const DESCRIBES_BODY =
  /^(content-(type|length|encoding|digest|md5)|(repr-)?digest|etag|transfer-encoding)$/i;

const PARSED = [
  ['query', PARAMETER],
  ['cookies', COOKIE],
] as const;

/** The hooks run for hits too, so what they add for one request is not stored. */
function withoutHooks(sent: Fields, beforeHooks: Fields): Fields {
  // A cookie that the handler asks for is often written by a hook.
  const isKept = (name: string): boolean => DESCRIBES_BODY.test(name) || name === 'set-cookie';
  return new Map([
    ...[...beforeHooks].filter(([name]) => !isKept(name)),
    ...[...sent].filter(([name]) => isKept(name)),
  ]);
}

export class FramedExchange extends NodeExchange {
  constructor(
    req: IncomingMessage,
    res: ServerResponse,
    next: () => unknown,
    server: NodeServer,
    private readonly frame: Frame,
  ) {
    super(req, res, next, server);
  }

  override get subject(): unknown {
    return this.frame.subject;
  }

  override get outgoing(): OutgoingHead {
    return this.frame;
  }

  override get hasHooks(): boolean {
    return true;
  }

  whyBypass(): ReasonCode | undefined {
    return this.frame.whyBypass();
  }

  override argumentsFor(params: Params): unknown {
    return this.frame.argumentsFor(params);
  }

  override watchReads(): boolean {
    // A request that was injected came through no server, so its hooks have read it unseen.
    const wasWatched = this.watch !== undefined;
    super.watchReads();
    const { subject } = this.frame;
    for (const [name, prefix] of PARSED) {
      const parsed: unknown = Reflect.get(subject, name);
      if (parsed) Reflect.set(subject, name, this.watch?.viewOf(parsed, prefix));
    }
    return wasWatched;
  }

  override send(reply: Reply): void {
    this.frame.send(reply);
  }

  override copyAnswer(observer: AnswerObserver, body: BodyBuffer): AnswerCopy {
    const { frame, req, res, watch } = this;
    const baseline = fieldsOf(Object.entries(frame.getHeaders()));
    let beforeHooks: Fields | undefined;
    const restated = new RestatedHeaders(baseline);
    frame.watchAnswer(restated, () => {
      beforeHooks = fieldsOf(Object.entries(frame.getHeaders()));
      restated.read();
    });
    if (watch) watch.isInHooks = () => beforeHooks !== undefined && !res.headersSent;
    return new Capture(req, res, body, observer, {
      baseline,
      restated: restated.names,
      appsFields: (sent) => (beforeHooks ? withoutHooks(sent, beforeHooks) : sent),
    });
  }
}
