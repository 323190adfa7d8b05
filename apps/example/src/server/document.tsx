import { renderToStringAsync } from '@ssr-cache/core/server';
import { App } from '../pages/app';
import type { AppProps } from '../pages/page';
import type { Build } from './build';

/** JSON that cannot close the script element around it. */
export function scriptJson(value: unknown): string {
  return JSON.stringify(value).replaceAll('<', '\\u003c');
}

export async function renderDocument(props: AppProps, build: Build): Promise<string> {
  // It finds the cache through the request. Unlike renderToString, it can also wait for Redis.
  const html = await renderToStringAsync(<App {...props} />);
  return `<!doctype html>
<html lang="${props.visitor.locale}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Kiln</title>
<link rel="icon" href="/images/2.svg">
<link rel="stylesheet" href="/assets/${build.styles}">
<script defer src="/assets/${build.script}"></script>
</head>
<body>
<div id="root">${html}</div>
<script id="props" type="application/json">${scriptJson(props)}</script>
</body>
</html>`;
}
