import { cookies, headers } from 'next/headers';
import { Suspense } from 'react';
import { whoIn } from '../../../lib/ways';

async function Who({ way }) {
  return <main>{await whoIn(way, await headers(), await cookies())}</main>;
}

export default async function Page({ params }) {
  return (
    <Suspense>
      <Who way={(await params).way} />
    </Suspense>
  );
}
