import { CART_SCRIPT } from '@ssr-cache/example/shop/cart';
import { withDocumentCache } from '@ssr-cache/next/document';
import { Head, Html, Main, NextScript } from 'next/document';
import type { ReactNode } from 'react';

function Document(): ReactNode {
  return (
    <Html>
      <Head>
        <link rel="icon" href="/images/2.svg" />
        <script dangerouslySetInnerHTML={{ __html: CART_SCRIPT }} />
      </Head>
      <body>
        <Main />
        <NextScript />
      </body>
    </Html>
  );
}

// This turns on cached() components, with the cache and the request context of set-up-cache.ts.
export default withDocumentCache(Document);
