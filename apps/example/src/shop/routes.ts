import { Router, urlencoded, type Request, type RequestHandler } from 'express';
import { findProduct } from './catalog';
import {
  changePrice,
  choosePreferences,
  logIn,
  logOut,
  type Answer,
  type Submission,
} from './forms';
import { drawProduct } from './product-image';

function formHandler(
  answer: (submission: Submission, req: Request) => Answer | Promise<Answer>,
): RequestHandler[] {
  const handler: RequestHandler = async (req, res) => {
    const { status, headers, body } = await answer(
      { fields: req.body ?? {}, cookie: req.headers.cookie },
      req,
    );
    for (const [name, value] of headers) res.append(name, value);
    res.status(status).end(body);
  };
  return [urlencoded(), handler];
}

/** Forms and pictures: all that the shop serves apart from its pages. */
export function shopRoutes(): Router {
  const router = Router();
  router.post(
    '/products/:id/price',
    formHandler((form, req) => changePrice(String(req.params.id), form)),
  );
  router.post('/login', formHandler(logIn));
  router.post('/logout', formHandler(logOut));
  router.post('/preferences', formHandler(choosePreferences));

  router.get('/images/:id.svg', (req, res, next) => {
    const product = findProduct(req.params.id);
    if (!product) return next();
    res.type('svg').set('Cache-Control', 'public, max-age=3600').send(drawProduct(product));
  });

  return router;
}
