import { cached } from '@ssr-cache/core/react';
import { ProductCard, type ProductProps } from '@ssr-cache/example/components/product-card';
import {
  ProductDetails,
  type ProductDetailsProps,
} from '@ssr-cache/example/components/product-details';
import type { Product } from '@ssr-cache/example/shop/product';
import { productKey, productTags } from '@ssr-cache/example/shop/product-keys';
import { preferencesOf, type Visitor } from '@ssr-cache/example/shop/visitor';
import Image from 'next/image';
import Link from 'next/link';
import type { ReactNode } from 'react';

// These are cached in the Pages Router. In the App Router they just render.

const CachedProductCard = cached(
  (props: ProductProps) => <ProductCard {...props} Link={Link} Image={Image} />,
  { name: 'ProductCard', key: productKey, tags: productTags },
);

export const CachedProductDetails = cached(
  (props: ProductDetailsProps) => <ProductDetails {...props} Image={Image} />,
  { name: 'ProductDetails', key: productKey, tags: productTags, slots: ['children'] },
);

export interface ProductGridProps {
  products: Product[];
  visitor: Visitor;
}

export function ProductGrid({ products, visitor }: ProductGridProps): ReactNode {
  const preferences = preferencesOf(visitor);
  return (
    <div className="grid">
      {products.map((product) => (
        <CachedProductCard key={product.id} product={product} preferences={preferences} />
      ))}
    </div>
  );
}
