import type { Cache } from '@ssr-cache/core';
import { Router, urlencoded, type CookieOptions, type Request } from 'express';
import { findProduct, setPrice } from './catalog';
import { parsePreferences } from './preferences';
import { productTag } from './product';
import { drawProduct } from './product-image';
import { readVisitor, signSession } from './session';

const COOKIE: CookieOptions = { httpOnly: true, sameSite: 'lax' };
const MAX_NAME_LENGTH = 40;
const MAX_PRICE = 1_000_000;

/** The page that a form was on, if it is one of ours. */
function returnPath(req: Request): string {
  const path: unknown = req.body?.returnTo;
  return typeof path === 'string' && /^(\/[\w-]+)+$/.test(path) ? path : '/';
}

/** Forms and pictures: all that the shop serves apart from its pages. */
export function shopRoutes(cache: Cache): Router {
  const router = Router();
  const form = urlencoded();

  router.post('/products/:id/price', form, async (req, res) => {
    const product = findProduct(req.params.id);
    const price = Math.round(Number(req.body?.price) * 100);
    if (!readVisitor(req.headers.cookie).user) return void res.sendStatus(403);
    if (!product) return void res.sendStatus(404);
    if (!(price > 0 && price <= MAX_PRICE)) return void res.sendStatus(400);

    setPrice(product.id, price);
    // This removes the product's data, its card, its fragment and every page that shows it.
    // If Redis is down the purge is sent again later, so the edit has still succeeded.
    await cache.invalidate({ tags: [productTag(product.id)] }).catch(console.error);
    res.redirect(303, `/products/${product.id}`);
  });

  router.post('/login', form, (req, res) => {
    const name: unknown = req.body?.name;
    const user = typeof name === 'string' ? name.trim() : '';
    if (!user || user.length > MAX_NAME_LENGTH) return res.redirect(303, '/login');
    res.cookie('session', signSession(user), COOKIE).redirect(303, '/');
  });

  router.post('/logout', form, (req, res) => {
    res.clearCookie('session', COOKIE).redirect(303, returnPath(req));
  });

  router.post('/preferences', form, (req, res) => {
    const chosen = parsePreferences({ ...readVisitor(req.headers.cookie), ...req.body });
    res.cookie('locale', chosen.locale, COOKIE).cookie('currency', chosen.currency, COOKIE);
    res.redirect(303, returnPath(req));
  });

  router.get('/images/:id.svg', (req, res, next) => {
    const product = findProduct(req.params.id);
    if (!product) return next();
    res.type('svg').set('Cache-Control', 'public, max-age=3600').send(drawProduct(product));
  });

  return router;
}
