import { Layout } from '@ssr-cache/example/components/layout';
import { GUEST, type Visitor } from '@ssr-cache/example/shop/visitor';
import '@ssr-cache/example/styles.css';
import type { AppProps } from 'next/app';
import Head from 'next/head';
import Link from 'next/link';
import type { ReactNode } from 'react';

export default function App(props: AppProps<{ visitor?: Visitor; path?: string }>): ReactNode {
  const { Component, pageProps, router } = props;
  // Error pages are built ahead of time, and know neither their visitor nor their path.
  const { visitor } = pageProps;
  const path = pageProps.path ?? (visitor ? router.asPath.replace(/[?#].*/, '') : '/');
  return (
    <Layout visitor={visitor ?? GUEST} path={path} Link={Link}>
      <Head>
        <title>Kiln</title>
      </Head>
      <Component {...pageProps} />
    </Layout>
  );
}
