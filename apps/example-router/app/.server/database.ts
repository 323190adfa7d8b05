import { listProducts } from '@ssr-cache/example/shop/catalog';
import { productName } from '@ssr-cache/example/shop/messages';
import Database from 'better-sqlite3';

/** In memory, so each start begins with the Express shop's catalog. */
export const db = new Database(':memory:');

db.exec(`
  CREATE TABLE members (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE);
  CREATE TABLE products (
    id INTEGER PRIMARY KEY, name TEXT, series TEXT, kind TEXT, color TEXT,
    price INTEGER, stars INTEGER, reviews INTEGER, isNew INTEGER
  );
`);

const insert = db.prepare(
  'INSERT INTO products VALUES (@id, @name, @series, @kind, @color, @price, @stars, @reviews, @isNew)',
);
for (const product of listProducts()) {
  insert.run({ ...product, name: productName(product, 'en'), isNew: Number(product.isNew) });
}
