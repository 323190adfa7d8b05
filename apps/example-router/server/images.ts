import { drawProduct } from '@ssr-cache/example/shop/product-image';
import type { RequestHandler } from 'express';
import { findProduct } from '../app/.server/products';

export const sendImage: RequestHandler<{ id: string }> = async (req, res) => {
  const product = await findProduct(Number(req.params.id));
  if (!product) return void res.sendStatus(404);
  res.type('svg').set('Cache-Control', 'public, max-age=86400').send(drawProduct(product));
};
