import { cookies } from 'next/headers';
import { Suspense } from 'react';

async function Team() {
  return <main>{`team ${(await cookies()).get('team')?.value}`}</main>;
}

export default function Page() {
  return (
    <Suspense>
      <Team />
    </Suspense>
  );
}
