import { Card } from './card';
import { counts, loadProduct } from './catalog.server';

export function loader({ params }) {
  counts.pages += 1;
  return loadProduct(params.id ?? 'offer');
}

export default function Product({ loaderData }) {
  return <Card product={loaderData} />;
}
