import { findProduct } from '@ssr-cache/example/shop/catalog';
import { drawProduct } from '@ssr-cache/example/shop/product-image';

export async function GET(
  _request: Request,
  context: RouteContext<'/images/[file]'>,
): Promise<Response> {
  const product = findProduct(/^(\d+)\.svg$/.exec((await context.params).file)?.[1]);
  if (!product) return new Response(null, { status: 404 });
  const headers = { 'Content-Type': 'image/svg+xml', 'Cache-Control': 'public, max-age=3600' };
  return new Response(drawProduct(product), { headers });
}
