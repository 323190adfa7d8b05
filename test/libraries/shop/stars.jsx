/** How often the one component that every card has was rendered. */
export const work = { stars: 0 };

export function Stars({ rating, reviews }) {
  work.stars += 1;
  return (
    <p className="stars" aria-label={`${rating} of 5`}>
      {[1, 2, 3, 4, 5].map((star) => (
        <i key={star} className={star <= rating ? 'star full' : 'star'} />
      ))}
      <span className="reviews">({reviews})</span>
    </p>
  );
}
