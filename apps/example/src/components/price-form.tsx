import type { ReactNode } from 'react';
import { MESSAGES } from '../shop/messages';
import type { Product } from '../shop/product';
import type { Visitor } from '../shop/visitor';

interface PriceFormProps {
  product: Product;
  visitor: Visitor;
}

export function PriceForm({ product, visitor }: PriceFormProps): ReactNode {
  const text = MESSAGES[visitor.locale];
  if (!visitor.user) {
    return (
      <p className="price-form">
        <a href="/login">{text.logInToChange}</a>
      </p>
    );
  }
  return (
    <form className="price-form" method="post" action={`/products/${product.id}/price`}>
      <label>
        {text.priceInDollars}
        {/* Neither Back nor a link to another product may bring along what was typed. */}
        <input
          key={product.id}
          autoComplete="off"
          name="price"
          type="number"
          min="0.01"
          max="10000"
          step="0.01"
          defaultValue={product.price / 100}
          required
        />
      </label>
      <button className="button quiet">{text.changePrice}</button>
    </form>
  );
}
