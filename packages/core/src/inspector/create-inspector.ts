import { createHash } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { engineOf, type Cache } from '../cache/create-cache';
import { rejectUnknownOptions, setupError } from '../util/errors';
import { formatBytes, formatCount } from './format';
import { History } from './history';
import { renderPage, type Notice } from './page';
import { invalidationOf, isSameOrigin, MAX_FORM_BYTES, readForm } from './purge';
import { STYLES } from './styles';

export interface InspectorOptions<Req = IncomingMessage> {
  /** Whether this request may see the inspector and purge. It may be async; falsy gives 403. */
  authorize(req: Req): unknown;
}

const HEADERS = {
  'Cache-Control': 'no-store',
  'Content-Security-Policy': [
    `default-src 'none'`,
    `style-src 'sha256-${createHash('sha256').update(STYLES).digest('base64')}'`,
    'img-src data:',
    `form-action 'self'`,
    `base-uri 'none'`,
    `frame-ancestors 'none'`,
  ].join('; '),
  // Under helmet's no-referrer, a browser would send our own forms with `Origin: null`.
  'Referrer-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
  'X-Robots-Tag': 'noindex',
};

const STORE_FAILED =
  'Purged in this process, but the shared store did not take it, so others may still serve it. Try again.';

function send(res: ServerResponse, status: number, body: string, type = 'text/plain'): void {
  res.writeHead(status, {
    ...HEADERS,
    'Content-Type': `${type}; charset=utf-8`,
    'Content-Length': Buffer.byteLength(body),
  });
  res.end(body);
}

/** Only a number comes from the URL, so a link cannot put words on the page. */
function purgedNotice(query: URLSearchParams): Notice | undefined {
  const removed = query.get('purged') ?? '';
  if (!/^\d{1,9}$/.test(removed)) return undefined;
  return { text: `Purged. Entries removed from this process: ${formatCount(Number(removed))}.` };
}

class Inspector {
  private readonly history: History;

  constructor(private readonly cache: Cache) {
    const engine = engineOf(cache);
    this.history = engine.part('history', () => new History(engine.reporter));
  }

  async serve(req: IncomingMessage, res: ServerResponse): Promise<void> {
    if (req.method === 'POST') return this.purge(req, res);
    if (req.method !== 'GET' && req.method !== 'HEAD') {
      res.setHeader('Allow', 'GET, HEAD, POST');
      return send(res, 405, 'Use GET to see the inspector, or POST to purge.');
    }
    const query = new URLSearchParams(/\?(.*)/s.exec(req.url ?? '')?.[1]);
    this.show(res, 200, purgedNotice(query), query.get('find') ?? '');
  }

  private show(res: ServerResponse, status: number, notice?: Notice, filter = ''): void {
    const page = renderPage(this.cache, { history: this.history, filter, notice });
    send(res, status, page, 'text/html');
  }

  private async purge(req: IncomingMessage, res: ServerResponse): Promise<void> {
    if (!isSameOrigin(req)) return send(res, 403, `A purge must come from the inspector's origin.`);
    const form = await readForm(req);
    if (!form) {
      res.setHeader('Connection', 'close');
      return send(res, 413, `A purge takes at most ${formatBytes(MAX_FORM_BYTES)}.`);
    }
    const what = invalidationOf(form);
    if (typeof what === 'string') return this.show(res, 400, { text: what, isBad: true });

    const before = this.cache.stats().entries;
    const invalidated = this.cache.invalidate(what);
    const removed = before - this.cache.stats().entries;
    try {
      await invalidated;
    } catch {
      return this.show(res, 502, { text: STORE_FAILED, isBad: true });
    }
    // Relative, so that it holds under any mount path or proxy prefix.
    res.setHeader('Location', `?purged=${removed}`);
    send(res, 303, 'Purged.');
  }
}

/** The handler rejects, having sent nothing, if `authorize` throws. */
export function createInspector<Req extends IncomingMessage>(
  cache: Cache,
  options: InspectorOptions<Req>,
): (req: Req, res: ServerResponse) => Promise<void> {
  if (typeof options?.authorize !== 'function') {
    throw setupError('authorize', 'is required: inspector(cache, { authorize: (req) => … }).');
  }
  rejectUnknownOptions(options, ['authorize']);
  const inspector = new Inspector(cache);
  return async (req, res) => {
    if (await options.authorize(req)) await inspector.serve(req, res);
    else send(res, 403, 'Forbidden');
  };
}
