import Rating from '@mui/material/Rating';
import Stack from '@mui/material/Stack';
import Typography from '@mui/material/Typography';
import { productImageUrl } from '@ssr-cache/example/shop/product-image';
import type { ReactNode } from 'react';
import { data, redirect } from 'react-router';
import { findProduct, setPrice } from '../.server/products';
import { PriceForm } from '../components/price-form';
import { formatPrice, type Product } from '../product';
import type { Route } from './+types/product';

interface Page {
  product: Product;
  canEdit: boolean;
}

async function requireProduct(id: string): Promise<Product> {
  const product = await findProduct(Number(id));
  if (!product) throw data('No such product', 404);
  return product;
}

export async function loader({ params, context }: Route.LoaderArgs): Promise<Page> {
  return { product: await requireProduct(params.id), canEdit: context.member !== undefined };
}

export async function action({ params, request, context }: Route.ActionArgs): Promise<Response> {
  if (!context.member) return redirect('/login');
  const { id } = await requireProduct(params.id);
  const cents = Math.round(Number((await request.formData()).get('price')) * 100);
  if (!(cents > 0 && cents <= 1_000_000)) throw data('Not a price', 400);
  await setPrice(id, cents);
  return redirect(`/products/${id}`);
}

export default function ProductPage({ loaderData }: Route.ComponentProps): ReactNode {
  const { product, canEdit } = loaderData;
  return (
    <Stack direction={{ sm: 'row' }} sx={{ gap: 4 }}>
      <title>{product.name}</title>
      <img src={productImageUrl(product)} alt="" width={320} height={320} />
      <Stack spacing={2}>
        <Typography component="h1" variant="h4">
          {product.name}
        </Typography>
        <Rating value={product.stars} readOnly />
        <Typography component="p" variant="h5">
          {formatPrice(product.price)}
        </Typography>
        {canEdit ? <PriceForm /> : <Typography>Log in to change this price.</Typography>}
      </Stack>
    </Stack>
  );
}
