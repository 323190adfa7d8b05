import { cookies } from 'next/headers';

export const runtime = 'edge';

export default async function Page() {
  return <main>{(await cookies()).get('session')?.value ?? '-'}</main>;
}
