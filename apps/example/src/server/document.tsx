import { renderToStringAsync } from '@ssr-cache/core/server';
import { App } from '../pages/app';
import type { AppProps } from '../pages/page';
import { CART_SCRIPT } from '../shop/cart';
import { MESSAGES, pageTitle, productName } from '../shop/messages';
import type { Build } from './build';

/** JSON that cannot close the script element around it. */
export function scriptJson(value: unknown): string {
  return JSON.stringify(value).replaceAll('<', '\\u003c');
}

/** It is the shop's own text, and so needs no escaping. */
function subjectOf({ page, visitor: { locale } }: AppProps): string {
  if (page.name === 'product') return productName(page.product, locale);
  const { shop, picks, logIn, notFound } = MESSAGES[locale];
  return { catalog: shop, picks, login: logIn, 'not-found': notFound }[page.name];
}

export async function renderDocument(props: AppProps, build: Build): Promise<string> {
  // It finds the cache through the request. Unlike renderToString, it can also wait for Redis.
  const html = await renderToStringAsync(<App {...props} />);
  return `<!doctype html>
<html lang="${props.visitor.locale}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${pageTitle(subjectOf(props))}</title>
<link rel="icon" href="/images/2.svg">
<script>${CART_SCRIPT}</script>
<link rel="stylesheet" href="/assets/${build.styles}">
<script defer src="/assets/${build.script}"></script>
</head>
<body>
<div id="root">${html}</div>
<script id="props" type="application/json">${scriptJson(props)}</script>
</body>
</html>`;
}
