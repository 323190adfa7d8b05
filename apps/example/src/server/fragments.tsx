import { renderToString } from '@ssr-cache/core/server';
import type { RequestHandler } from 'express';
import type { ProductProps } from '../components/product-card';
import { ProductTile } from '../components/product-tile';
import type { Fragment } from '../pages/page';
import { getProduct } from '../shop/cached-catalog';
import { parsePreferences, type Preferences } from '../shop/preferences';
import { productTag } from '../shop/product';
import { scriptJson } from './document';

// A fragment ends with its props, so that an old copy from a CDN hydrates with what it shows.
const PROPS_START = '<script type="application/json">';
const PROPS_END = '</script>';

/** One product as HTML. All that it depends on is in its URL, so any shared cache can keep it. */
export const serveFragment: RequestHandler = async (req, res, next) => {
  const product = await getProduct(req.params.id);
  if (!product) return next();

  const props: ProductProps = { product, preferences: parsePreferences(req.query) };
  const tag = productTag(product.id);
  res.set({
    'Cache-Control': 'public, max-age=0, s-maxage=300, stale-while-revalidate=600',
    // Fastly and Cloudflare purge by these.
    'Surrogate-Key': tag,
    'Cache-Tag': tag,
  });
  const html = renderToString(<ProductTile {...props} />);
  res.send(html + PROPS_START + scriptJson(props) + PROPS_END);
};

export async function fetchFragment(
  origin: string,
  id: number,
  preferences: Preferences,
): Promise<Fragment> {
  const url = `${origin}/fragments/products/${id}?${new URLSearchParams({ ...preferences })}`;
  const response = await fetch(url, { signal: AbortSignal.timeout(5000) });
  if (!response.ok) throw new Error(`${url} answered ${response.status}`);

  const body = await response.text();
  const end = body.lastIndexOf(PROPS_START);
  const json = body.slice(end + PROPS_START.length, -PROPS_END.length);
  return { html: body.slice(0, end), props: JSON.parse(json) as ProductProps };
}
