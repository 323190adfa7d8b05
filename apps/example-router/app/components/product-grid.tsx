import Box from '@mui/material/Box';
import type { ReactNode } from 'react';
import type { Product } from '../product';
import { ProductCard } from './product-card';

const COLUMNS = 'repeat(auto-fill, minmax(240px, 1fr))';

export function ProductGrid({ products }: { products: Product[] }): ReactNode {
  return (
    <Box sx={{ display: 'grid', gridTemplateColumns: COLUMNS, gap: 3 }}>
      {products.map((product) => (
        <ProductCard key={product.id} product={product} />
      ))}
    </Box>
  );
}
