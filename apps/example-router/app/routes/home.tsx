import Typography from '@mui/material/Typography';
import type { ReactNode } from 'react';
import { listProducts } from '../.server/products';
import { ProductGrid } from '../components/product-grid';
import type { Product } from '../product';
import type { Route } from './+types/home';

export async function loader(): Promise<{ products: Product[] }> {
  return { products: await listProducts() };
}

export default function Home({ loaderData }: Route.ComponentProps): ReactNode {
  return (
    <>
      <title>Shop</title>
      <Typography component="h1" variant="h4" sx={{ mb: 3 }}>
        Everyday things, made slowly.
      </Typography>
      <ProductGrid products={loaderData.products} />
    </>
  );
}
