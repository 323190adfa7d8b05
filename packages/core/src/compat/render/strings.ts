import type { ReactNode } from 'react';
import { engineOf } from '../../cache/create-cache';
import { renderToStringAsync } from '../../server/async';
import { renderToString as renderNow } from '../../server/strings';
import { optionsOf, written, type CompatCache } from './options';
import { staticMarkupOf } from './static-markup';

/** React's streams put this before `<html>`. The old library left that to the app. */
export const DOCTYPE = '<!DOCTYPE html>';

/** react-component-caching's `renderToString`. `memLife` is a new entry's lifetime in seconds. */
export async function renderToString(
  element: ReactNode,
  cache: CompatCache,
  memLife?: number,
): Promise<string> {
  const options = optionsOf(cache, memLife);
  if (!engineOf(options.cache).settings.store) return renderNow(element, options);
  const html = await renderToStringAsync(element, options);
  await written(options);
  return html.startsWith(DOCTYPE) ? html.slice(DOCTYPE.length) : html;
}

/** react-component-caching's `renderToStaticMarkup`. `memLife` is in seconds. */
export async function renderToStaticMarkup(
  element: ReactNode,
  cache: CompatCache,
  memLife?: number,
): Promise<string> {
  const options = optionsOf(cache, memLife);
  const html = await staticMarkupOf(element, options);
  await written(options);
  return html;
}
