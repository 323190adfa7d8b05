import { cached } from '@ssr-cache/core/react';
import { productKey, productTags } from '../shop/product-keys';
import { ProductCard } from './product-card';
import { ProductDetails } from './product-details';

// In the browser's bundle, cached() returns the component as it is.

export const CachedProductCard = cached(ProductCard, {
  name: 'ProductCard',
  key: productKey,
  tags: productTags,
});

export const CachedProductDetails = cached(ProductDetails, {
  name: 'ProductDetails',
  key: productKey,
  tags: productTags,
  // The price form depends on who is logged in, so it is rendered on every request.
  slots: ['children'],
});
