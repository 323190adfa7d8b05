// Earlier middleware may wrap `write` and `end` to compress a body or save a session, and also to
// rewrite the body. That would ruin a compressed hit, so wrappers get one only once they have been seen
// to pass a body on as it was.
import type { ServerResponse } from 'node:http';
import { LRUCache } from 'lru-cache';
import type { Method } from '../../util/intercept';
import { shortLived } from '../../util/short-lived';
import { decode } from '../http/encodings';
import { MAX_PAGE_BYTES } from '../limits';
import type { Reply } from '../policy/reply';

const MAX_KINDS = 100;
/** A wrapper may lie hidden beneath another, and act only on some paths. */
const MISSES_PER_CHECK = 100;

type Methods = Partial<Record<'write' | 'end' | '_send', Method>>;

export function isWrapped(res: ServerResponse): boolean {
  return Object.hasOwn(res, 'end') || Object.hasOwn(res, 'write');
}

/** Tells one outermost wrapper from another, though each request has its own closures. */
function wrapperOf({ write, end }: ServerResponse): string {
  return `${String(write).length} ${String(end).length}`;
}

/** Gives a function for all that the methods are handed from now on, unless that is too much. */
function collect(methods: Methods, names: (keyof Methods)[]): () => Buffer | undefined {
  const chunks: Buffer[] = [];
  let size = 0;
  let isInside = false;
  function keep([chunk, encoding]: unknown[]): void {
    if (typeof chunk !== 'string' && !ArrayBuffer.isView(chunk)) return;
    size += (chunk as string | Uint8Array).length;
    const named = typeof encoding === 'string' ? (encoding as BufferEncoding) : undefined;
    if (size <= MAX_PAGE_BYTES) chunks.push(Buffer.from(chunk as string, named));
  }
  for (const name of names) {
    const method = methods[name];
    methods[name] = shortLived((...args) => {
      // A wrapper's `end` may call `write`.
      if (isInside) return method?.apply(methods, args);
      keep(args);
      isInside = true;
      try {
        return method?.apply(methods, args);
      } finally {
        isInside = false;
      }
    });
  }
  return () => (size <= MAX_PAGE_BYTES ? Buffer.concat(chunks) : undefined);
}

/** RFC 9112 7.1 */
function withoutChunking(framed: Buffer): Buffer {
  const chunks: Buffer[] = [];
  for (let at = 0; ;) {
    const start = framed.indexOf('\r\n', at) + 2;
    const size = parseInt(framed.toString('latin1', at, start), 16);
    if (!(size > 0)) return Buffer.concat(chunks);
    chunks.push(framed.subarray(start, start + size));
    at = start + size + 2;
  }
}

/** What one middleware has seen the wrappers before it do. */
export class Wrappers {
  /** By wrapper and content type: whether each body so far has been passed on as it was. */
  private readonly verdicts = new LRUCache<string, boolean>({ max: MAX_KINDS });
  private misses = 0;

  /** Call it before the app answers a miss. */
  watchMiss(res: ServerResponse): void {
    if (!isWrapped(res)) return;
    this.misses += 1;
    if (this.verdicts.size === 0 || this.misses % MISSES_PER_CHECK === 0) this.check(res);
  }

  /** The form of a hit that may go through the wrappers of `res`. */
  replyFor(res: ServerResponse, reply: Reply): Reply {
    if (reply.body.length === 0 || !isWrapped(res)) return reply;
    const { headers } = reply;
    const type =
      headers['Content-Type'] ?? headers['content-type'] ?? res.getHeader('content-type');
    const verdict = this.verdicts.get(`${wrapperOf(res)} ${type}`);
    if (verdict === undefined) this.check(res, type);
    return verdict ? reply : reply.plain();
  }

  /** Compares what the wrappers are given with what Node sends. HTTP/2 does not show that. */
  private check(res: ServerResponse, knownType?: unknown): void {
    const methods = res as unknown as Methods;
    if (!methods._send) return;
    const wrapper = wrapperOf(res);
    const [takeGiven, takeSent] = [collect(methods, ['write', 'end']), collect(methods, ['_send'])];
    res.once('finish', () => {
      const [given, framed] = [takeGiven(), takeSent()];
      if (!given?.length || !framed?.length) return;
      const sent = res.chunkedEncoding ? withoutChunking(framed) : framed;
      const plain = sent.equals(given)
        ? sent
        : decode(sent, res.getHeader('content-encoding')?.toString());
      const kind = `${wrapper} ${knownType ?? res.getHeader('content-type')}`;
      const isSame = typeof plain !== 'string' && plain.equals(given);
      this.verdicts.set(kind, isSame && this.verdicts.get(kind) !== false);
    });
  }
}
