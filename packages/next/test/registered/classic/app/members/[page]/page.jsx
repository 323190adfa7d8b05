import { headers } from 'next/headers';

export default async function Members() {
  return <main>{(await headers()).get('x-plan')}</main>;
}
