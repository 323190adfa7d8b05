import { createFileRoute } from '@tanstack/react-router';
import { Card } from '../card';
import { getProduct } from '../functions';

export const Route = createFileRoute('/offers')({
  loader: () => getProduct({ data: 'offer' }),
  component: () => <Card product={Route.useLoaderData()} />,
});
