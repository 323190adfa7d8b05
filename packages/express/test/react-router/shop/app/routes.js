import { index, route } from '@react-router/dev/routes';

export default [
  index('about.jsx', { id: 'home' }),
  route('about', 'about.jsx'),
  route('products/:id', 'product.jsx'),
  route('links/:section', 'links.jsx'),
  route('reviews/:fate', 'reviews.jsx'),
];
