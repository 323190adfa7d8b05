import { createFileRoute } from '@tanstack/react-router';
import { Card } from '../card';
import { getProduct } from '../functions';

export const Route = createFileRoute('/products/$id')({
  loader: ({ params }) => getProduct({ data: params.id }),
  component: () => <Card product={Route.useLoaderData()} />,
});
