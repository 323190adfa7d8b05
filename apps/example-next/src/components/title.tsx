import { pageTitle } from '@ssr-cache/example/shop/messages';
import Head from 'next/head';
import type { ReactNode } from 'react';

export function Title({ subject }: { subject: string }): ReactNode {
  return (
    <Head>
      <title>{pageTitle(subject)}</title>
    </Head>
  );
}
