import { cookies } from 'next/headers';

export default async function Page({ params }) {
  return <main>{(await cookies()).get((await params).name)?.value[0] ?? '-'}</main>;
}
