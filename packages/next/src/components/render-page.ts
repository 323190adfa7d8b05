import { hasRenderError, runInScope, type Scope } from '#core/adapter';
import { startRender, type AdapterRender, type ContextOption } from '#core/render';
import type { DocumentContext } from 'next/document';
import { createElement, type ComponentType, type ReactNode } from 'react';

type RenderPage = DocumentContext['renderPage'];
type Options = Exclude<Parameters<RenderPage>[0], undefined | ((...args: never[]) => unknown)>;
type App = Parameters<NonNullable<Options['enhanceApp']>>[0];

/** Wraps Next's `renderPage` so that `cached()` components in the page use the cache. */
export function withComponentCache(
  renderPage: RenderPage,
  scope: Scope,
  reactContexts: readonly ContextOption[],
): RenderPage {
  return async (given = {}) => {
    const options: Options = typeof given === 'function' ? { enhanceComponent: given } : given;
    let render: AdapterRender | undefined;

    const enhanceApp = (app: App): App => {
      const enhanced = (options.enhanceApp?.(app) ?? app) as ComponentType<object>;
      return function CachedApp(props: object): ReactNode {
        // Only the app's props tell that ISR or the build will give this render to everyone.
        const visible = '__N_SSG' in props ? { ...scope, context: undefined } : scope;
        render ??= runInScope(visible, () => startRender({ reactContexts }));
        const element = createElement(enhanced, props);
        return render ? render.wrap(element) : element;
      };
    };

    try {
      const result = await renderPage({ ...options, enhanceApp });
      if (!render) return result;
      if (hasRenderError(result.html)) render.fail();
      return { ...result, html: render.finish(result.html) };
    } catch (error) {
      render?.fail();
      throw error;
    }
  };
}
