import { isIPv6 } from 'node:net';
import { Router, type Request, type Response } from 'express';
import type { Page } from '../pages/page';
import { getProduct, getProducts, getRelated } from '../shop/cached-catalog';
import { PICKS } from '../shop/catalog';
import { loginPath, pathBeforeLogin } from '../shop/return-path';
import { readVisitor } from '../shop/session';
import { preferencesOf } from '../shop/visitor';
import type { Build } from './build';
import { renderDocument } from './document';
import { fetchFragment, serveFragment } from './fragments';

/** Taken from the socket, because anyone can forge a Host header. */
function ownOrigin({ socket: { localAddress = '', localPort } }: Request): string {
  return `http://${isIPv6(localAddress) ? `[${localAddress}]` : localAddress}:${localPort}`;
}

/** Ordinary routes: they do not know which of them are cached. */
export function pageRoutes(build: Build, fragmentOrigin?: string): Router {
  const router = Router();

  async function send(req: Request, res: Response, page: Page, path = req.path): Promise<void> {
    const visitor = readVisitor(req.headers.cookie);
    // Or Back would show the page of whoever was logged in before.
    res.set('Cache-Control', 'private, no-store');
    res.send(await renderDocument({ page, visitor, path }, build));
  }

  router.get('/', async (req, res) =>
    send(req, res, { name: 'catalog', products: await getProducts() }),
  );

  router.get('/products/:id', async (req, res, next) => {
    const product = await getProduct(req.params.id);
    if (!product) return next();
    return send(req, res, { name: 'product', product, related: await getRelated(product) });
  });

  router.get('/fragments/products/:id', serveFragment);

  router.get('/picks', async (req, res) => {
    const origin = fragmentOrigin ?? ownOrigin(req);
    const preferences = preferencesOf(readVisitor(req.headers.cookie));
    const fragments = await Promise.all(PICKS.map((id) => fetchFragment(origin, id, preferences)));
    await send(req, res, { name: 'picks', fragments });
  });

  router.get('/login', (req, res) => {
    const returnTo = pathBeforeLogin(req.query.returnTo, req.headers.referer);
    return send(req, res, { name: 'login', returnTo }, loginPath(returnTo));
  });

  router.use((req, res) => send(req, res.status(404), { name: 'not-found' }));

  return router;
}
