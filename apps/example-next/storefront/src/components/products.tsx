import { Rating } from '@ssr-cache/example/components/rating';
import { productName } from '@ssr-cache/example/shop/messages';
import { formatPrice } from '@ssr-cache/example/shop/money';
import type { Product } from '@ssr-cache/example/shop/product';
import { productImageUrl } from '@ssr-cache/example/shop/product-image';
import { GUEST } from '@ssr-cache/example/shop/visitor';
import Image from 'next/image';
import Link from 'next/link';
import type { ReactNode } from 'react';

// The other examples' cards keep their cart in the browser, so this shop has its own.

export function Picture({ product, size }: { product: Product; size: number }): ReactNode {
  const name = productName(product, 'en');
  return <Image src={productImageUrl(product)} alt={name} width={size} height={size} />;
}

export function Price({ product }: { product: Product }): ReactNode {
  return <strong className="price">{formatPrice(product.price, GUEST)}</strong>;
}

function Card({ product }: { product: Product }): ReactNode {
  const href = `/products/${product.id}`;
  return (
    <article className="card">
      <Link href={href} className="picture">
        <Picture product={product} size={400} />
      </Link>
      <div className="line">
        <h3>
          <Link href={href}>{productName(product, 'en')}</Link>
        </h3>
        <Price product={product} />
      </div>
      <Rating product={product} />
    </article>
  );
}

export function Grid({ products }: { products: Product[] }): ReactNode {
  return (
    <div className="grid">
      {products.map((product) => (
        <Card key={product.id} product={product} />
      ))}
    </div>
  );
}
