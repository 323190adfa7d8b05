import type { ReactNode } from 'react';
import { MESSAGES, productName } from '../shop/messages';
import { formatPrice } from '../shop/money';
import type { Preferences } from '../shop/preferences';
import { COLORS, type Product } from '../shop/product';
import { productImageUrl } from '../shop/product-image';
import { AddToCart } from './add-to-cart';
import type { Elements } from './elements';
import { Rating } from './rating';

export interface ProductProps {
  product: Product;
  preferences: Preferences;
}

export function ProductCard(props: ProductProps & Elements): ReactNode {
  const { product, preferences, Link = 'a', Image = 'img' } = props;
  const text = MESSAGES[preferences.locale];
  const name = productName(product, preferences.locale);
  const href = `/products/${product.id}`;
  return (
    <article className="card">
      <Link href={href} className="picture">
        <Image src={productImageUrl(product)} alt={name} width={400} height={400} loading="lazy" />
        {product.isNew && <span className="badge">{text.isNew}</span>}
      </Link>
      <div className="line">
        <h3>
          <Link href={href}>{name}</Link>
        </h3>
        <ul className="swatches">
          {COLORS.map((color) => (
            <li
              key={color}
              className={color}
              title={text.colors[color]}
              aria-current={color === product.color}
            />
          ))}
        </ul>
      </div>
      <ul className="facts">
        <li>{text.colors[product.color]}</li>
        <li>{text.smallBatch}</li>
        <li>{text.inStock}</li>
      </ul>
      <Rating product={product} />
      <footer className="line">
        <strong className="price">{formatPrice(product.price, preferences)}</strong>
        <AddToCart label={text.add} />
      </footer>
    </article>
  );
}
