import { runInScope, type RequestScope } from '#core/adapter';
import { startRender, type AdapterRender, type ContextOption } from '#core/render';
import type { DocumentContext } from 'next/document';
import { createElement, type ComponentType, type ReactNode } from 'react';

type RenderPage = DocumentContext['renderPage'];
type Options = Exclude<Parameters<RenderPage>[0], undefined | ((...args: never[]) => unknown)>;
type App = Parameters<NonNullable<Options['enhanceApp']>>[0];

/** What React leaves in place of a Suspense boundary in which something threw, but for `browser()`. */
const FAILED_BOUNDARY = /<!--\$!-->(?!<template data-dgst="")/;

/** Wraps Next's `renderPage` so that `cached()` components in the page use the cache. */
export function withComponentCache(
  renderPage: RenderPage,
  scope: RequestScope,
  reactContexts: readonly ContextOption[],
): RenderPage {
  const start = (inScope: RequestScope): AdapterRender | undefined =>
    runInScope(inScope, () => startRender({ reactContexts }));

  return async (given = {}) => {
    // Only the app's props tell whether ISR will give this render to everyone, so both are ready.
    const personal = start(scope);
    const shared = start({ ...scope, context: undefined });
    if (!personal || !shared) return renderPage(given);

    let render = personal;
    const options: Options = typeof given === 'function' ? { enhanceComponent: given } : given;
    const enhanceApp = (app: App): App => {
      const enhanced = (options.enhanceApp?.(app) ?? app) as ComponentType<object>;
      return function CachedApp(props: object): ReactNode {
        if ('__N_SSG' in props) render = shared;
        return render.wrap(createElement(enhanced, props));
      };
    };

    try {
      const result = await renderPage({ ...options, enhanceApp });
      if (FAILED_BOUNDARY.test(result.html)) render.fail();
      return { ...result, html: render.finish(result.html) };
    } catch (error) {
      render.fail();
      throw error;
    }
  };
}
