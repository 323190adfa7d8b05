import type { ReactNode } from 'react';
import * as ReactServer from 'react-dom/server';
import { beginRender, type CacheRenderOptions } from './begin';
import { mayWrap } from './probe';

export interface StringOptions extends ReactServer.ServerOptions, CacheRenderOptions {}

function renderNow(node: ReactNode, options: StringOptions | undefined, isStatic: boolean): string {
  const render = beginRender(options, { isStatic });
  const renderWithReact = isStatic ? ReactServer.renderToStaticMarkup : ReactServer.renderToString;
  if (!render) return renderWithReact(node, options);

  const html = render.run(node, (root) => renderWithReact(root, options));
  if (mayWrap(true)) return render.finishOr(html, () => renderWithReact(node, options));
  render.abandon();
  return renderWithReact(node, options);
}

/** React's `renderToString` with cached components. It uses the in-process tier only. */
export function renderToString(node: ReactNode, options?: StringOptions): string {
  return renderNow(node, options, false);
}

/** React's `renderToStaticMarkup` with cached components. It uses the in-process tier only. */
export function renderToStaticMarkup(node: ReactNode, options?: StringOptions): string {
  return renderNow(node, options, true);
}
