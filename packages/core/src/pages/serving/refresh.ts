import type { IncomingMessage, Server } from 'node:http';
import { processWide } from '../../model/process-wide';
import { runInScope } from '../../request/scope';
import { createBackgroundRequest } from '../http/background-request';
import { linesOf } from '../http/fields';
import { REFRESH_TIMEOUT_MS } from '../limits';
import { adopt } from '../storage/adopt';
import type { Found } from '../storage/page';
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
function prepareRequest({ req: model, layer, url }: Visit): () => Promise<number | undefined> {
  const server = serverOf(model);
  const { req, res } = createBackgroundRequest(model, url, headerLinesOf(model, server));
  refreshes.add(req);
  return async () => {
    const { socket } = req;
    const closed = new Promise((resolve) => socket.once('close', resolve));
    const timer = setTimeout(() => socket.destroy(), REFRESH_TIMEOUT_MS).unref();
    try {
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
