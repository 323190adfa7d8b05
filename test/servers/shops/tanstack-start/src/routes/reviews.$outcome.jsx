import { createFileRoute } from '@tanstack/react-router';
import { getReviews } from '../functions';

export const Route = createFileRoute('/reviews/$outcome')({
  loader: ({ params }) => ({ reviews: getReviews({ data: params.outcome }) }),
  component: () => <h1>Reviews</h1>,
});
