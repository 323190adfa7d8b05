import { CART_SCRIPT } from '@ssr-cache/example/shop/cart';
import '@ssr-cache/example/styles.css';
import type { Metadata } from 'next';
import type { ReactNode } from 'react';

export const metadata: Metadata = { icons: '/images/2.svg' };

export default function RootLayout({ children }: { children: ReactNode }): ReactNode {
  return (
    <html>
      <head>
        <script dangerouslySetInnerHTML={{ __html: CART_SCRIPT }} />
      </head>
      <body>{children}</body>
    </html>
  );
}
