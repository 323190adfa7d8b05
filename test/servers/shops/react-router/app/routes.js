import { route } from '@react-router/dev/routes';

export default [
  route('products/:id', 'product.jsx'),
  route('offers', 'product.jsx', { id: 'offers' }),
  route('reviews/:outcome', 'reviews.jsx'),
  route('hello', 'hello.jsx'),
  route('account', 'account.jsx'),
  route('admin', 'admin.js'),
  route('metrics', 'metrics.js'),
  route('ready', 'ready.js'),
];
