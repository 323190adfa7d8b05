import Card from '@mui/material/Card';
import CardActionArea from '@mui/material/CardActionArea';
import CardContent from '@mui/material/CardContent';
import CardMedia from '@mui/material/CardMedia';
import Chip from '@mui/material/Chip';
import Rating from '@mui/material/Rating';
import Stack from '@mui/material/Stack';
import Typography from '@mui/material/Typography';
import { productImageUrl } from '@ssr-cache/example/shop/product-image';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { formatPrice, type Product } from '../product';

export function ProductCard({ product }: { product: Product }): ReactNode {
  return (
    <Card component="article" variant="outlined">
      <CardActionArea component={Link} to={`/products/${product.id}`}>
        <CardMedia component="img" image={productImageUrl(product)} alt="" loading="lazy" />
        <CardContent>
          <Typography component="h2" variant="h6">
            {product.name}
          </Typography>
          <Stack direction="row" spacing={1} sx={{ alignItems: 'center' }}>
            <Rating value={product.stars} size="small" readOnly />
            <Typography variant="body2">({product.reviews})</Typography>
            {product.isNew && <Chip label="New" color="primary" size="small" />}
          </Stack>
          <Typography sx={{ mt: 1, fontWeight: 600 }}>{formatPrice(product.price)}</Typography>
        </CardContent>
      </CardActionArea>
    </Card>
  );
}
