import { cachedData } from '@ssr-cache/core';
import { productTag } from '@ssr-cache/example/shop/product';
import type { Product } from '../product';
import { cache } from './cache';
import { db } from './database';

type Row = Omit<Product, 'isNew'> & { isNew: number };

const selectAll = db.prepare<[], Row>('SELECT * FROM products ORDER BY id');
const selectOne = db.prepare<[number], Row>('SELECT * FROM products WHERE id = ?');
const updatePrice = db.prepare<[number, number]>('UPDATE products SET price = ? WHERE id = ?');

function toProduct(row: Row): Product {
  return { ...row, isNew: row.isNew === 1 };
}

export const listProducts = cachedData(async () => selectAll.all().map(toProduct), {
  name: 'products',
  tags: ['products'],
});

export const findProduct = cachedData(
  async (id: number) => {
    const row = selectOne.get(id);
    return row && toProduct(row);
  },
  { name: 'product', tags: ([id]) => [productTag(id)] },
);

export async function setPrice(id: number, cents: number): Promise<void> {
  updatePrice.run(cents, id);
  await cache.invalidate({ tags: ['products', productTag(id)] });
}
