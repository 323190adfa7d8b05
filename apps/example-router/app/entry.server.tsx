import createCache from '@emotion/cache';
import { CacheProvider } from '@emotion/react';
import createEmotionServer from '@emotion/server/create-instance';
import { ServerRouter, type AppLoadContext, type EntryContext } from 'react-router';
import { renderHtml } from './.server/render-html';

export default async function handleRequest(
  request: Request,
  status: number,
  headers: Headers,
  routerContext: EntryContext,
  { nonce }: AppLoadContext,
): Promise<Response> {
  const styles = createCache({ key: 'css', nonce });
  const { extractCriticalToChunks, constructStyleTagsFromChunks } = createEmotionServer(styles);
  const html = await renderHtml(
    <CacheProvider value={styles}>
      <ServerRouter context={routerContext} url={request.url} nonce={nonce} />
    </CacheProvider>,
    nonce,
  );
  const styleTags = constructStyleTagsFromChunks(extractCriticalToChunks(html));
  const page = html.replace('</head>', (end) => styleTags + end);
  headers.set('Content-Type', 'text/html; charset=utf-8');
  return new Response(page, { status, headers });
}
