import { loadReviews } from './options.server';

export const loader = ({ params }) => ({ reviews: loadReviews(params.outcome) });

export default function Reviews() {
  return <h1>Reviews</h1>;
}
