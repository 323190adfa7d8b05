import { cached } from 'ssr-cache/react';

export const Card = cached(
  function Card({ product }) {
    return (
      <article>
        <h1>Product {product.id}</h1>
        <p>{product.text}</p>
        <b>{product.price}</b>
      </article>
    );
  },
  { name: 'Card', tags: ['cards'] },
);
