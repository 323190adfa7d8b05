import type { Product } from '../product';
import { db } from './database';

type Row = Omit<Product, 'isNew'> & { isNew: number };

const selectAll = db.prepare<[], Row>('SELECT * FROM products ORDER BY id');
const selectOne = db.prepare<[number], Row>('SELECT * FROM products WHERE id = ?');
const updatePrice = db.prepare<[number, number]>('UPDATE products SET price = ? WHERE id = ?');

function toProduct(row: Row): Product {
  return { ...row, isNew: row.isNew === 1 };
}

export async function listProducts(): Promise<Product[]> {
  return selectAll.all().map(toProduct);
}

export async function findProduct(id: number): Promise<Product | undefined> {
  const row = selectOne.get(id);
  return row && toProduct(row);
}

export async function setPrice(id: number, cents: number): Promise<void> {
  updatePrice.run(cents, id);
}
