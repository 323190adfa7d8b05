import { LoginForm } from '@ssr-cache/example/components/login-form';
import { readVisitor } from '@ssr-cache/example/shop/session';
import type { Visitor } from '@ssr-cache/example/shop/visitor';
import type { GetServerSideProps } from 'next';
import type { ReactNode } from 'react';

interface Props {
  visitor: Visitor;
}

export const getServerSideProps: GetServerSideProps<Props> = async ({ req }) => ({
  props: { visitor: readVisitor(req.headers.cookie) },
});

export default function LoginPage({ visitor }: Props): ReactNode {
  return <LoginForm locale={visitor.locale} />;
}
