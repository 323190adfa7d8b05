import { setTimeout as sleep } from 'node:timers/promises';
import { connection } from 'next/server';
import { Suspense } from 'react';
import { fetchTagged } from '../../lib/product';

const Fetched = async () => <main>{await fetchTagged('streamed')}</main>;
const Slow = () => sleep(300).then(() => <aside>slow</aside>);

export default async function Streamed() {
  await connection();
  return [<Fetched key="a" />, <Slow key="b" />].map((part) => (
    <Suspense key={part.key}>{part}</Suspense>
  ));
}
