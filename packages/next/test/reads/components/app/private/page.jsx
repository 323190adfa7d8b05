import { cacheLife } from 'next/cache';
import { cookies } from 'next/headers';
import { Suspense } from 'react';

async function Team() {
  'use cache: private';
  cacheLife('hours');
  return <main>{`team ${(await cookies()).get('team')?.value}`}</main>;
}

export default function Page() {
  return (
    <Suspense>
      <Team />
    </Suspense>
  );
}
