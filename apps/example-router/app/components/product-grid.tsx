import Box from '@mui/material/Box';
import { cached } from '@ssr-cache/core/react';
import type { ReactNode } from 'react';
import type { Product } from '../product';
import { ProductCard } from './product-card';

const CachedCard = cached(ProductCard, { name: 'ProductCard', deep: true });

const COLUMNS = 'repeat(auto-fill, minmax(240px, 1fr))';

export function ProductGrid({ products }: { products: Product[] }): ReactNode {
  return (
    <Box sx={{ display: 'grid', gridTemplateColumns: COLUMNS, gap: 3 }}>
      {products.map((product) => (
        <CachedCard key={product.id} product={product} />
      ))}
    </Box>
  );
}
