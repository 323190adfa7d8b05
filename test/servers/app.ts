// An app that no server owns. Each package's `test/mount.ts` puts it into its own.
import { Readable } from 'node:stream';

/** A request, read through the server's usual means. */
export interface Visit {
  method: string;
  url: string;
  header(name: string): string | undefined;
  /** What the app's middleware has left for the page. */
  locals: Record<string, string | undefined>;
}

export interface Answer {
  status?: number;
  headers?: Record<string, string>;
  body?: string | AsyncIterable<string>;
}

export interface App {
  /** Middleware before the cache. With a `status` it answers by itself. */
  before?(visit: Visit): Omit<Answer, 'body'> | undefined;
  /** The headers that this middleware sets once the page has answered. */
  after?(visit: Visit): Record<string, string> | undefined;
  page(visit: Visit): Answer | Promise<Answer>;
}

export const INSPECTOR_PATH = '/_cache';
export const HTML = { 'content-type': 'text/html; charset=utf-8' };

export function visitOfRequest(request: Request, locals = {}): Visit {
  const { pathname, search } = new URL(request.url);
  const header = (name) => request.headers.get(name) ?? undefined;
  return { method: request.method, url: pathname + search, header, locals };
}

export function visitOfNode(req, locals): Visit {
  return { method: req.method, url: req.url, header: (name) => req.headers[name], locals };
}

export function nodeBodyOf({ body = '' }: Answer): string | Readable {
  return typeof body === 'string' ? body : Readable.from(body, { objectMode: false });
}

export function responseOf(answer: Answer): Response {
  const body = nodeBodyOf(answer);
  const init = { status: answer.status, headers: { ...HTML, ...answer.headers } };
  if (answer.status === 304) return new Response(null, init);
  return new Response(typeof body === 'string' ? body : (Readable.toWeb(body) as never), init);
}

export function writeAnswer(res, answer: Answer): void {
  const body = nodeBodyOf(answer);
  res.statusCode = answer.status ?? 200;
  setHeaders(res, { ...HTML, ...answer.headers });
  if (typeof body === 'string') res.end(body);
  else body.on('error', () => res.destroy()).pipe(res);
}

function setHeaders(res, headers = {}): void {
  for (const [name, value] of Object.entries(headers)) res.setHeader(name, value);
}

/** The app's middleware, for a server on `req` and `res`. */
export function nodeMiddleware({ before, after }: App) {
  return (req, res, next) => {
    const visit = visitOfNode(req, (req.locals = {}));
    const early = before?.(visit);
    if (early?.status) return writeAnswer(res, early);
    setHeaders(res, early?.headers);
    const { writeHead } = res;
    if (!after) return next();
    res.writeHead = (...args) => {
      setHeaders(res, after(visit));
      return writeHead.apply(res, args);
    };
    return next();
  };
}
