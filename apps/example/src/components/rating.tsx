import type { ReactNode } from 'react';
import type { Product } from '../shop/product';

const STARS = [1, 2, 3, 4, 5];

export function Rating({ product }: { product: Product }): ReactNode {
  return (
    <p className="rating">
      <span role="img" aria-label={`${product.stars}/${STARS.length}`}>
        {STARS.map((star) => (
          <i key={star} className={star <= product.stars ? 'star lit' : 'star'} />
        ))}
      </span>
      <small>({product.reviews})</small>
    </p>
  );
}
