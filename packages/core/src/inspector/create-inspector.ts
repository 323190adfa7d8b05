import { createHash } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { engineOf, type Cache } from '../cache/create-cache';
import type { Engine } from '../cache/engine';
import type { Invalidation } from '../cache/invalidation';
import { rejectUnknownOptions, setupError } from '../util/errors';
import type { Incoming, Outgoing } from './connection';
import { documentOf } from './document';
import { formatBytes } from './format';
import { html } from './html';
import { manualPage } from './manual';
import { failureNotice, purgeNotice, type Notice } from './notices';
import { renderPage } from './page';
import { invalidationOf, isSameOrigin, MAX_FORM_BYTES, readForm } from './purge';
import { receiptOf, sendReceipt, takeReceipt } from './receipt';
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

/** Chromium keeps a 200 for Back in spite of `no-store`, notice and all. It keeps no other status. */
const SHOWN_ONCE = 203;

/** The same purge within this time is taken for a double click. */
const REPEAT_MS = 3000;

const BLANK_FORM = 'Nothing was purged. Give a tag, a path or a component.';

function send(res: Outgoing, status: number, body: string, type = 'text/plain'): void {
  res.writeHead(status, {
    ...HEADERS,
    'Content-Type': `${type}; charset=utf-8`,
    'Content-Length': Buffer.byteLength(body),
  });
  res.end(body);
}

function queryOf(req: Incoming): URLSearchParams {
  return new URLSearchParams(/\?(.*)/s.exec(req.url ?? '')?.[1]);
}

function showManual(res: Outgoing, path: string): void {
  const page = manualPage(path);
  if (!page) return send(res, 404, 'The manual has no such page.');
  send(res, 200, documentOf(html`<a href="?">Back to the figures</a>`, page), 'text/html');
}

class Inspector {
  private readonly engine: Engine;
  private lastPurge = { what: '', at: -Infinity, removed: 0 };

  constructor(private readonly cache: Cache) {
    this.engine = engineOf(cache);
  }

  async serve(req: Incoming, res: Outgoing): Promise<void> {
    if (req.method === 'POST') return this.purge(req, res);
    if (req.method !== 'GET' && req.method !== 'HEAD') {
      res.setHeader('Allow', 'GET, HEAD, POST');
      return send(res, 405, 'Use GET to see the inspector, or POST to purge.');
    }
    const manual = queryOf(req).get('manual');
    if (manual !== null) return showManual(res, manual);
    const receipt = queryOf(req).has('purged') ? takeReceipt(req, res) : undefined;
    if (!receipt) return this.show(req, res, 200);
    this.show(req, res, SHOWN_ONCE, purgeNotice(this.engine, receipt));
  }

  private show(req: Incoming, res: Outgoing, status: number, notice?: Notice): void {
    const find = queryOf(req).get('find') ?? undefined;
    const page = renderPage(this.cache, { find, notice });
    send(res, status, page, 'text/html');
  }

  /** After a double click the browser shows only the second answer, so that counts for both. */
  private countWithRepeats(invalidation: Invalidation, removedNow: number): number {
    const last = this.lastPurge;
    const what = JSON.stringify(invalidation);
    const at = performance.now();
    const isRepeat = what === last.what && at - last.at < REPEAT_MS;
    const removed = removedNow + (isRepeat ? last.removed : 0);
    this.lastPurge = { what, at, removed };
    return removed;
  }

  private async purge(req: Incoming, res: Outgoing): Promise<void> {
    if (!isSameOrigin(req)) return send(res, 403, `A purge must come from the inspector's origin.`);
    const form = await readForm(req);
    if (!form) {
      res.setHeader('Connection', 'close');
      return send(res, 413, `A purge takes at most ${formatBytes(MAX_FORM_BYTES)}.`);
    }
    const what = invalidationOf(this.engine, form);
    if (!what) return this.show(req, res, 400, { body: BLANK_FORM, isBad: true });

    // Not `stats()`, which also counts bookkeeping and what has expired.
    const before = this.cache.entries().length;
    const invalidated = this.cache.invalidate(what);
    const removed = this.countWithRepeats(what, before - this.cache.entries().length);
    const receipt = receiptOf(what, removed);
    try {
      await invalidated;
    } catch (error) {
      return this.show(req, res, 502, failureNotice(this.engine, receipt, error));
    }
    const next = new URLSearchParams({ purged: String(removed) });
    const find = queryOf(req).get('find');
    if (find) next.set('find', find);
    sendReceipt(res, receipt);
    // Relative, so that it holds under any mount path or proxy prefix.
    res.setHeader('Location', `?${next}`);
    send(res, 303, removed > 0 ? 'Purged.' : 'Nothing in this process matched.');
  }
}

/** `subject` is what `authorize` is given. The handler rejects, having sent nothing, if that throws. */
export function createInspector<Req>(
  cache: Cache,
  options: InspectorOptions<Req>,
): (req: Incoming, res: Outgoing, subject?: Req) => Promise<void> {
  if (typeof options?.authorize !== 'function') {
    throw setupError('authorize', 'is required: inspector(cache, { authorize: (req) => … }).');
  }
  rejectUnknownOptions(options, ['authorize']);
  const inspector = new Inspector(cache);
  return async (req, res, subject = req as Req) => {
    if (await options.authorize(subject)) await inspector.serve(req, res);
    else send(res, 403, 'Forbidden');
  };
}
