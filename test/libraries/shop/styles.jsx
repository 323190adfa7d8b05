// How an app collects its CSS for one request. `finish` takes the HTML, and gives the whole answer.
import createCache from '@emotion/cache';
import { CacheProvider } from '@emotion/react';
import createEmotionServer from '@emotion/server/create-instance';
import { ServerStyleSheet } from 'styled-components';
import { createStyleRegistry, StyleRegistry } from 'styled-jsx';

export const none = () => ({ wrap: (tree) => tree, finish: (html) => html });

export function emotionInline({ nonce } = {}) {
  const cache = createCache({ key: 'css', nonce });
  const wrap = (tree) => <CacheProvider value={cache}>{tree}</CacheProvider>;
  return { cache, wrap, finish: (html) => html };
}

export function emotionExtracted(visitor) {
  const { cache, wrap } = emotionInline(visitor);
  const server = createEmotionServer(cache);
  const finish = (html) =>
    server.constructStyleTagsFromChunks(server.extractCriticalToChunks(html)) + html;
  return { cache, wrap, finish };
}

export function styledComponents() {
  const sheet = new ServerStyleSheet();
  const wrap = (tree) => sheet.collectStyles(tree);
  return { sheet, wrap, finish: (html) => sheet.getStyleTags() + html };
}

export function styledJsx() {
  const registry = createStyleRegistry();
  const wrap = (tree) => <StyleRegistry registry={registry}>{tree}</StyleRegistry>;
  const css = () => registry.styles().map(({ props }) => props.dangerouslySetInnerHTML.__html);
  return { wrap, finish: (html) => css().join('\n') + html };
}
