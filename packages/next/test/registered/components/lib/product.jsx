import { connection } from 'next/server';
import { Suspense } from 'react';
import { remoteTitle, title } from './cached';

async function Title({ params }) {
  await connection();
  const { id } = await params;
  return <main>{await (id.startsWith('remote') ? remoteTitle : title)(id)}</main>;
}

export default function Product(props) {
  return (
    <Suspense>
      <Title {...props} />
    </Suspense>
  );
}
