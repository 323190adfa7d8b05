import { connection } from 'next/server';
import { read } from '../../lib/origin';

export default async function Cart() {
  await connection();
  return <main>{await read('cart')}</main>;
}
