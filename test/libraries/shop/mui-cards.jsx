import Box from '@mui/material/Box';
import Button from '@mui/material/Button';
import Card from '@mui/material/Card';
import CardActions from '@mui/material/CardActions';
import CardContent from '@mui/material/CardContent';
import CardMedia from '@mui/material/CardMedia';
import Chip from '@mui/material/Chip';
import IconButton from '@mui/material/IconButton';
import Stack from '@mui/material/Stack';
import SvgIcon from '@mui/material/SvgIcon';
import Tooltip from '@mui/material/Tooltip';
import Typography from '@mui/material/Typography';
import { FormattedMessage, FormattedNumber, useIntl } from 'react-intl';
import { useDispatch, useSelector } from 'react-redux';
import { Link } from 'react-router';
import { Stars } from './stars';

function layout(product, { link, byline, reviews, price, saveLabel, button }) {
  return (
    <Card variant="outlined" sx={{ display: 'flex', flexDirection: 'column', borderRadius: 2 }}>
      <CardMedia
        component="img"
        image={product.image}
        alt={product.name}
        height="180"
        loading="lazy"
      />
      <CardContent sx={{ flexGrow: 1, pb: 1 }}>
        <Typography variant="overline" color="text.secondary">
          {byline}
        </Typography>
        <Typography variant="h6" {...link} sx={{ display: 'block', textDecoration: 'none' }}>
          {product.name}
        </Typography>
        <Typography variant="body2" sx={{ mt: 1 }}>
          {product.summary}
        </Typography>
        <Box sx={{ display: 'flex', alignItems: 'center', gap: 1, my: { xs: 1, md: 2 } }}>
          <Stars rating={product.rating} reviews={reviews} />
        </Box>
        <Stack direction="row" spacing={1}>
          {product.labels.map((label) => (
            <Chip key={label} label={label} size="small" />
          ))}
        </Stack>
      </CardContent>
      <CardActions sx={{ justifyContent: 'space-between', px: 2 }}>
        <Typography variant="subtitle1" sx={{ fontWeight: 600 }}>
          {price}
        </Typography>
        <Tooltip title={saveLabel}>
          <IconButton size="small" onClick={() => {}}>
            <SvgIcon fontSize="small">
              <path d="M6 3h12v18l-6-4-6 4z" />
            </SvgIcon>
          </IconButton>
        </Tooltip>
        {button}
      </CardActions>
    </Card>
  );
}

function textsOf(product) {
  return {
    link: { component: 'a', href: `/products/${product.id}` },
    byline: `by ${product.maker}`,
    reviews: product.reviews,
    price: `$${product.price}.00`,
    saveLabel: 'Save for later',
  };
}

export function MuiCard({ product, onAdd }) {
  const button = (
    <Button variant="contained" size="small" onClick={() => onAdd(product.id)}>
      Add to cart
    </Button>
  );
  return layout(product, { ...textsOf(product), button });
}

/** The store is read at the root, as most cards do. */
export function MuiShopCard({ product }) {
  const inCart = useSelector((state) => state.cart.includes(product.id));
  const dispatch = useDispatch();
  const intl = useIntl();
  return layout(product, {
    link: { component: Link, to: `/products/${product.id}` },
    byline: <FormattedMessage id="by" values={{ maker: product.maker }} />,
    reviews: <FormattedMessage id="reviews" values={{ count: product.reviews }} />,
    price: <FormattedNumber value={product.price} style="currency" currency="USD" />,
    saveLabel: intl.formatMessage({ id: 'save' }, { name: product.name }),
    button: (
      <Button
        variant={inCart ? 'outlined' : 'contained'}
        size="small"
        onClick={() => dispatch({ type: 'add', id: product.id })}
      >
        <FormattedMessage id={inCart ? 'added' : 'add'} />
      </Button>
    ),
  });
}

function CartButton({ id }) {
  const inCart = useSelector((state) => state.cart.includes(id));
  return <Button variant={inCart ? 'outlined' : 'contained'}>{inCart ? 'Added' : 'Add'}</Button>;
}

/** The store is read by a small part, inside MUI's wrappers. */
export function MuiCardWithButton({ product }) {
  return layout(product, { ...textsOf(product), button: <CartButton id={product.id} /> });
}
