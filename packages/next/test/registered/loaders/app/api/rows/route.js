import { cachedData } from '@ssr-cache/core';
import { ObjectId } from 'bson';
import Decimal from 'decimal.js';

const TYPES = { ObjectId, Decimal };
const getRow = cachedData((type) => ({ value: new TYPES[type]('1'.repeat(24)) }), { name: 'row' });

export async function GET(request) {
  const type = new URL(request.url).searchParams.get('type');
  const { value } = await getRow(type);
  return new Response(`${value} ${value instanceof TYPES[type]}`);
}
