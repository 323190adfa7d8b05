import type { ReactNode } from 'react';
import { productName } from '../shop/messages';
import { formatPrice } from '../shop/money';
import { productImageUrl } from '../shop/product-image';
import { OrderForm } from './order-form';
import type { ProductProps } from './product-card';

/** One product, complete in itself, for serving as a fragment. */
export function ProductTile({ product, preferences }: ProductProps): ReactNode {
  const name = productName(product, preferences.locale);
  return (
    <article className="card">
      <a href={`/products/${product.id}`} className="picture">
        <img src={productImageUrl(product)} alt={name} width={400} height={400} loading="lazy" />
      </a>
      <div className="line">
        <h3>{name}</h3>
        <strong className="price">{formatPrice(product.price, preferences)}</strong>
      </div>
      <OrderForm locale={preferences.locale} />
    </article>
  );
}
