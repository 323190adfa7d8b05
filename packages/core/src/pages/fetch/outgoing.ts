import {
  fieldsOf,
  linesOf,
  valueOf,
  type Fields,
  type HeaderValues,
  type OutgoingHead,
} from '../http/fields';
import { BODY_HEADERS } from '../http/target';
import type { Reply } from '../policy/reply';

/** A handler may also give nothing, a network error or a 101, none of which can be made again. */
export function isResponse(value: unknown): value is Response {
  const status = (value as Partial<Response> | null | undefined)?.status;
  return typeof status === 'number' && status >= 200;
}

export function withBody({ status, statusText, headers }: Response, body: BodyInit): Response {
  return new Response(body, { status, statusText, headers });
}

/**
 * Servers write a plain object fastest. But only a list can hold a name twice, and only to a list does
 * Hono's server add the `Content-Type` that the app has left to it.
 */
function initOf(fields: Fields): HeadersInit {
  const isTyped = fields.has('content-type');
  const plain: Record<string, string> = {};
  for (const [key, { lines }] of fields) {
    if (lines.length !== 1 || !isTyped) return [...fields.values()].flatMap(pairsOfField);
    plain[key] = lines[0] as string;
  }
  return plain;
}

function pairsOfField({ name, lines }: { name: string; lines: string[] }): [string, string][] {
  return lines.map((line) => [name, line]);
}

/** The response for a page to which nothing is added, or `undefined` if its headers need a list. */
export function responseOf({ status, headers, body, origin }: Reply): Response | undefined {
  if (!headers['content-type']) return undefined;
  for (const name in headers) if (typeof headers[name] !== 'string') return undefined;
  const init = { status, statusText: origin.statusMessage, headers: headers as HeadersInit };
  return new Response(body.length > 0 ? (body as BodyInit) : null, init);
}

/**
 * A response on its way out. The app's own object is never changed: it may be frozen, or be given to
 * other requests too. It is looked into as late as can be, which keeps a lazy one cheap.
 */
export class OutgoingResponse implements OutgoingHead {
  headersSent = false;
  private response: Response | undefined;
  private copied: Fields | undefined;
  private status: number | undefined;
  private statusText: string | undefined;
  private body: BodyInit | null | undefined;
  private isChanged = false;

  /** `earlier` gives the status and the headers that earlier middleware has prepared. */
  constructor(private readonly earlier: (() => Response) | undefined) {}

  get statusCode(): number {
    return this.status ?? this.source()?.status ?? 200;
  }

  get fields(): Fields {
    if (this.copied) return this.copied;
    const source: (Response & { _response?: Response }) | undefined = this.source();
    // The lazy one of srvx lacks the `Content-Type` of its body until it makes a real one.
    return (this.copied = fieldsOf((source?._response ?? source)?.headers ?? []));
  }

  getHeader(name: string): string | string[] | undefined {
    if (!this.copied && !this.source()) return undefined;
    const lines = this.fields.get(name.toLowerCase())?.lines;
    return lines && valueOf(lines);
  }

  setHeader(name: string, value: string | string[]): void {
    this.fields.set(name.toLowerCase(), { name, lines: linesOf(value) });
    this.isChanged = true;
  }

  setHeaders(headers: HeaderValues): void {
    for (const name in headers) this.setHeader(name, headers[name] as string | string[]);
  }

  /** The status and the body become those of a stored page. */
  setContent({ status, body, origin }: Reply): void {
    this.status = status;
    this.statusText = status === 304 ? '' : origin.statusMessage;
    this.setBody(body.length > 0 ? (body as BodyInit) : null);
  }

  setBody(body: BodyInit | null): void {
    this.body = body;
    this.isChanged = true;
  }

  /** From now on it stands for `response`. */
  take(response: Response): void {
    this.response = response;
    this.copied = this.status = this.statusText = this.body = undefined;
    this.isChanged = false;
  }

  /** `earlier` holds the headers that go out with it. */
  takeReply(reply: Reply, earlier: Fields): void {
    this.copied = earlier;
    for (const name of reply.origin.removed) earlier.delete(name);
    this.setHeaders(reply.headers);
    this.setContent(reply);
  }

  markNotModified(): void {
    for (const name of this.fields.keys()) if (BODY_HEADERS.test(name)) this.fields.delete(name);
    this.status = 304;
    this.statusText = '';
    this.setBody(null);
  }

  toResponse(): Response {
    const { response } = this;
    this.headersSent = true;
    if (response && !this.isChanged) return response;
    const headers = initOf(this.fields);
    const statusText = this.statusText ?? response?.statusText;
    const body = this.body === undefined ? response?.body : this.body;
    return new Response(body, { status: this.statusCode, statusText, headers });
  }

  private source(): Response | undefined {
    return (this.response ??= this.earlier?.());
  }
}
