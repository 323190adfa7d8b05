import { connection } from 'next/server';
import { read } from '../../../lib/origin';

export default async function Rest({ params }) {
  await connection();
  return <main>{await read((await params).rest.join('-'))}</main>;
}
