import { LoginForm } from '@ssr-cache/example/components/login-form';
import { MESSAGES } from '@ssr-cache/example/shop/messages';
import { loginPath, pathBeforeLogin } from '@ssr-cache/example/shop/return-path';
import { readVisitor } from '@ssr-cache/example/shop/session';
import type { Visitor } from '@ssr-cache/example/shop/visitor';
import type { GetServerSideProps } from 'next';
import type { ReactNode } from 'react';
import { Title } from '../components/title';

interface Props {
  visitor: Visitor;
  returnTo: string;
  /** Where the header's forms come back to. */
  path: string;
}

export const getServerSideProps: GetServerSideProps<Props> = async ({ req, query }) => {
  const returnTo = pathBeforeLogin(query.returnTo, req.headers.referer);
  const visitor = readVisitor(req.headers.cookie);
  return { props: { visitor, returnTo, path: loginPath(returnTo) } };
};

export default function LoginPage({ visitor: { locale }, returnTo }: Props): ReactNode {
  return (
    <>
      <Title subject={MESSAGES[locale].logIn} />
      <LoginForm locale={locale} returnTo={returnTo} />
    </>
  );
}
