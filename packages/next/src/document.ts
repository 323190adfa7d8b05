import type { SsrCacheConfig } from '#core';
import { setupError, warnOnce } from '#core/adapter';
import { expectPlainRenders, type ContextOption } from '#core/render';
import type { DocumentContext, DocumentInitialProps } from 'next/document';
import {
  cloneElement,
  createElement,
  type ComponentClass,
  type ComponentType,
  type ReactElement,
} from 'react';
import { setUpScopes } from './components/document-scope';
import { keyNextContexts } from './components/react-contexts';
import { withComponentCache } from './components/render-page';

type GetInitialProps = (
  ctx: DocumentContext,
) => DocumentInitialProps | Promise<DocumentInitialProps>;
type AnyDocument = ComponentType<object> & { getInitialProps?: GetInitialProps };

/** What Next does for a document without `getInitialProps`: the same, but styles get no nonce. */
async function getPlainInitialProps(ctx: DocumentContext): Promise<DocumentInitialProps> {
  const props = await ctx.defaultGetInitialProps(ctx);
  const styles = props.styles as ReactElement<{ nonce?: string }>[];
  return { ...props, styles: styles.map((style) => cloneElement(style, { nonce: undefined })) };
}

/** A component like `Document`, whose statics can be changed without changing those of `Document`. */
function derive(Document: AnyDocument): AnyDocument {
  const isClass = Boolean(Document.prototype?.isReactComponent);
  if (isClass) return class extends (Document as ComponentClass<object>) {};
  return Object.assign((props: object) => createElement(Document, props), Document);
}

function contextsFor(ctx: DocumentContext, config: SsrCacheConfig): ContextOption[] {
  const ofNext = keyNextContexts(ctx);
  if (!ofNext) {
    const effect = 'Links and images in cached components are rendered on every request.';
    warnOnce('next-contexts', `the router of this version of Next was not found. ${effect}`);
  }
  // The app's contexts are in its bundle, where a custom server's config cannot name them.
  return [...(config.reactContexts ?? []), ...(ofNext ?? [])];
}

/**
 * Turns on `cached()` components for the Pages Router. It uses the custom server's cache, or under
 * plain `next start` one that it makes from `config`, whose page options then have no effect.
 *
 * @example
 * export default withDocumentCache(MyDocument);
 */
export function withDocumentCache<D extends ComponentType<never> | (new (props: never) => unknown)>(
  Document: D,
  config: SsrCacheConfig = {},
): D {
  if (typeof Document !== 'function') {
    throw setupError('Document', 'must be the function or class that pages/_document exports.');
  }
  const findScope = setUpScopes(config);
  // After an edit, stored markup would be that of the old code.
  if (process.env.NODE_ENV === 'development') {
    expectPlainRenders();
    return Document;
  }

  const original = Document as AnyDocument;
  const { getInitialProps = getPlainInitialProps } = original;
  const derived = derive(original);
  let contexts: ContextOption[] | undefined;
  derived.getInitialProps = async function (ctx) {
    contexts ??= contextsFor(ctx, config);
    const renderPage = withComponentCache(ctx.renderPage, await findScope(ctx.req), contexts);
    return getInitialProps.call(this, { ...ctx, renderPage });
  };
  return derived as unknown as D;
}
