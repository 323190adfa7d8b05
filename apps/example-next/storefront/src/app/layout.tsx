import '@ssr-cache/example/styles.css';
import type { Metadata } from 'next';
import type { ReactNode } from 'react';
import { Header } from '../components/header';

export const metadata: Metadata = { title: 'Kiln', icons: '/images/2.svg' };

export default function RootLayout({ children }: LayoutProps<'/'>): ReactNode {
  return (
    <html lang="en">
      <body>
        <div className="shop">
          <Header />
          <main>{children}</main>
          <footer>An example shop for ssr-cache</footer>
        </div>
      </body>
    </html>
  );
}
