// One card of 31 elements, and variants of it that are less kind to a cache.
import { createContext, useContext, useId } from 'react';
import { useSelector } from 'react-redux';
import { Link } from 'react-router';
import { styled } from 'styled-components';

export const Translation = createContext({ locale: 'en', t: (text) => text });

function Stars({ rating, reviews }) {
  return (
    <p className="stars" aria-label={`${rating} of 5`}>
      {[1, 2, 3, 4, 5].map((star) => (
        <i key={star} className={star <= rating ? 'star full' : 'star'} />
      ))}
      <span className="reviews">({reviews})</span>
    </p>
  );
}

function Sizes({ sizes }) {
  return (
    <ul className="sizes">
      {sizes.map((size) => (
        <li key={size}>
          <span>{size}</span>
        </li>
      ))}
    </ul>
  );
}

function AddToCart({ label = 'Add to cart' }) {
  return (
    <button type="button" className="button primary">
      <svg viewBox="0 0 24 24" width="16" height="16" aria-hidden="true">
        <path d="M3 4h2l3 11h10l3-8H7" />
      </svg>
      <span>{label}</span>
    </button>
  );
}

function cardWith({ Root = 'article', Title = 'h2', Anchor = 'a', Action = AddToCart, loading }) {
  return function Card({ product }) {
    return (
      <Root className="card" data-id={product.id}>
        <figure className="picture">
          <img src={product.image} alt={product.name} width="320" height="240" loading={loading} />
        </figure>
        <div className="body">
          <p className="maker">{product.maker}</p>
          <Title className="name">
            <Anchor href={product.url}>{product.name}</Anchor>
          </Title>
          <p className="summary">{product.summary}</p>
          <Stars rating={product.rating} reviews={product.reviews} />
          <Sizes sizes={product.sizes} />
        </div>
        <footer className="actions">
          <div className="price">
            <strong>{product.price}</strong>
            <small>with tax</small>
          </div>
          <Action id={product.id} />
        </footer>
      </Root>
    );
  };
}

function Quantity() {
  const id = useId();
  return (
    <label htmlFor={id}>
      <span>Quantity</span>
      <input id={id} type="number" defaultValue={1} />
      <small>at most 9</small>
    </label>
  );
}

function InCart({ id }) {
  const isInCart = useSelector((state) => state.cart.includes(id));
  return <AddToCart label={isInCart ? 'In your cart' : 'Add to cart'} />;
}

const RouterLink = ({ href, children }) => <Link to={href}>{children}</Link>;
const Translated = () => <AddToCart label={useContext(Translation).t('Add to cart')} />;

const StyledRoot = styled.article`
  border: 1px solid #ddd;
`;
const StyledTitle = styled.h2`
  font-size: 1rem;
`;

const loading = 'lazy';
export const Card = cardWith({ loading });
export const EagerCard = cardWith({ Action: Quantity });
export const ReduxCard = cardWith({ loading, Action: InCart });
export const StyledCard = cardWith({ loading, Root: StyledRoot, Title: StyledTitle });
export const LinkCard = cardWith({ loading, Anchor: RouterLink });
export const TranslatedCard = cardWith({ loading, Action: Translated });

export function Grid({ products, Card }) {
  return (
    <section className="grid">
      {products.map((product) => (
        <Card key={product.id} product={product} />
      ))}
    </section>
  );
}

export function Article({ article }) {
  return (
    <article>
      <h1>{article.title}</h1>
      {article.sections.map(({ heading, paragraphs }) => (
        <section key={heading}>
          <h2>{heading}</h2>
          {paragraphs.map((text, index) => (
            <p key={index}>{text}</p>
          ))}
        </section>
      ))}
    </article>
  );
}
