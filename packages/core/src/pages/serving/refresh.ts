import type { IncomingMessage, Server } from 'node:http';
import { processWide } from '../../model/process-wide';
import { stamp } from '../../model/stamp';
import { noteArrival } from '../../request/arrival';
import { runInScope } from '../../request/scope';
import { createBackgroundRequest } from '../http/background-request';
import { linesOf } from '../http/fields';
import { withoutParameters } from '../http/target';
import { REFRESH_TIMEOUT_MS } from '../limits';
import { adopt } from '../storage/adopt';
import type { Found } from '../storage/page';
import type { Land } from './flights';
import type { Visit } from './visit';

const refreshes = processWide('refreshes', () => new WeakSet<IncomingMessage>());

export function isRefresh(req: IncomingMessage): boolean {
  return refreshes.has(req);
}

function serverOf({ socket }: IncomingMessage): Server | undefined {
  const { server } = (socket ?? {}) as { server?: Server };
  return server?.listenerCount?.('request') ? server : undefined;
}

/** From the server, the request meets again whatever changed its headers on their way here. */
function headerLinesOf(req: IncomingMessage, server: Server | undefined): string[] {
  if (server) return req.rawHeaders;
  const entries = Object.entries(req.headers);
  return entries.flatMap(([name, value]) => linesOf(value).flatMap((line) => [name, line]));
}

/**
 * Readies the visitor's request to be sent through the whole app again, authentication included.
 * The function that it returns sends it, and gives the status of the answer if there was one.
 */
function prepareRequest(visit: Visit): () => Promise<number | undefined> {
  const { req: model, layer, exchange } = visit;
  const server = serverOf(model);
  // From the server, it also meets whatever rewrote its URL.
  const { isIgnoredParameter } = layer.settings;
  const url = server ? withoutParameters(exchange.arrival.url, isIgnoredParameter) : visit.url;
  const { req, res } = createBackgroundRequest(model, url, headerLinesOf(model, server));
  refreshes.add(req);
  return async () => {
    const { socket } = req;
    const closed = new Promise((resolve) => socket.once('close', resolve));
    const timer = setTimeout(() => socket.destroy(), REFRESH_TIMEOUT_MS).unref();
    try {
      noteArrival(req);
      const result = server ? server.emit('request', req, res) : layer.dispatch(req, res, model);
      await Promise.race([closed, Promise.resolve(result).then(() => closed)]);
      return res.writableEnded ? res.statusCode : undefined;
    } finally {
      clearTimeout(timer);
      socket.destroy();
    }
  };
}

async function renew(visit: Visit, stale: Found): Promise<void> {
  const { shelf, engine } = visit.layer;
  const send = prepareRequest(visit);
  // The visitor's answer goes out first. Another process may have done the work already.
  await new Promise((resolve) => setImmediate(resolve));
  await adopt(shelf, visit.address);
  const now = Date.now();
  if ((shelf.find(visit.address, now)?.page.lifetime.freshUntil ?? 0) > now) return;

  const status = await send();
  // The app answered, and not with this page: it is gone, private or moved to another key.
  if (status !== undefined && status < 500 && shelf.holds(stale)) engine.drop(stale.key);
}

async function replace(visit: Visit, land: Land): Promise<void> {
  const { shelf, engine } = visit.layer;
  const send = prepareRequest(visit);
  // The other waiters take their places first.
  await new Promise((resolve) => setImmediate(resolve));
  const date = stamp();
  await send();
  const now = Date.now();
  if ((shelf.find(visit.address, now)?.page.lifetime.refreshUntil ?? 0) > now) land('stored');
  else land(engine.purges.hasAnySince(date) ? 'purged' : 'slow');
}

/**
 * Renders a page for requests that are older than its purge. Earlier middleware may have read the
 * old data for them, so only a new request can give a page that may be kept.
 */
export function renderAnew(visit: Visit, land: Land): void {
  void runInScope(undefined, () =>
    replace(visit, land).catch((error: unknown) => {
      visit.route.meter.error(error, 'refresh');
      land('slow');
    }),
  );
}

/** Renders a stale page again in the background, unless that is under way. */
export function refresh(visit: Visit, stale: Found): void {
  const { refreshing } = visit.layer;
  if (refreshing.has(stale.key)) return;
  refreshing.add(stale.key);
  void runInScope(undefined, () =>
    renew(visit, stale)
      .catch((error: unknown) => visit.route.meter.error(error, 'refresh'))
      .finally(() => refreshing.delete(stale.key)),
  );
}
