import { cacheLife, cacheTag } from 'next/cache';
import { readPrice } from '../../lib/price';

export default async function Page() {
  'use cache';
  cacheTag('price');
  cacheLife('days');
  return <main>{`price ${readPrice()}`}</main>;
}
