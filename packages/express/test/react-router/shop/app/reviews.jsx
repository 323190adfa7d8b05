import { Suspense } from 'react';
import { Await } from 'react-router';

export function loader({ params: { fate } }) {
  const reviews = new Promise((resolve, reject) => {
    // The text looks like the line of a failure.
    if (fate === 'resolves') setTimeout(resolve, 20, 'Good\nE1:[]');
    if (fate.startsWith('rejects')) setTimeout(reject, 20, new Error('down'));
  });
  return { reviews, isShown: fate !== 'rejects-unseen' };
}

export default function Reviews({ loaderData: { reviews, isShown } }) {
  if (!isShown) return <p>No reviews here</p>;
  return (
    <Suspense fallback="Loading">
      <Await resolve={reviews} errorElement={<p>No reviews</p>}>
        {(text) => <p>{text}</p>}
      </Await>
    </Suspense>
  );
}
