// One card of plain elements, under each way in which an app reads its state.
import { useQuery } from '@tanstack/react-query';
import { useAtomValue } from 'jotai';
import { useTranslation } from 'react-i18next';
import { useDispatch, useSelector } from 'react-redux';
import { Link, useLoaderData } from 'react-router';
import JSXStyle from 'styled-jsx/style';
import { cartAtom, useCart } from './providers';
import { Stars } from './stars';

function Labels({ labels }) {
  return (
    <ul className="labels">
      {labels.map((label) => (
        <li key={label}>
          <span>{label}</span>
        </li>
      ))}
    </ul>
  );
}

function Details({ product, byline = product.maker, Anchor }) {
  const name = product.name;
  const to = `/products/${product.id}`;
  return (
    <div className="body">
      <figure className="picture">
        <img src={product.image} alt={name} width="320" height="240" loading="lazy" />
      </figure>
      <p className="maker">{byline}</p>
      <h2 className="name">{Anchor ? <Anchor to={to}>{name}</Anchor> : <a href={to}>{name}</a>}</h2>
      <p className="summary">{product.summary}</p>
      <Stars rating={product.rating} reviews={product.reviews} />
      <Labels labels={product.labels} />
    </div>
  );
}

function Actions({ price, label, onAdd }) {
  return (
    <footer className="actions">
      <div className="price">
        <strong>${price}.00</strong>
        <small>with tax</small>
      </div>
      <button type="button" className="button primary" onClick={onAdd}>
        <svg viewBox="0 0 24 24" width="16" height="16" aria-hidden="true">
          <path d="M3 4h2l3 11h10l3-8H7" />
        </svg>
        <span>{label}</span>
      </button>
    </footer>
  );
}

function card(product, { inCart, label = 'Add to cart', onAdd = () => {}, ...details }) {
  return (
    <article className="card" data-id={product.id}>
      <Details product={product} {...details} />
      <Actions price={product.price} label={inCart ? 'In your cart' : label} onAdd={onAdd} />
    </article>
  );
}

export const LinkCard = ({ product }) => card(product, { Anchor: Link });

export function ReduxCard({ product }) {
  const inCart = useSelector((state) => state.cart.includes(product.id));
  const dispatch = useDispatch();
  return card(product, { inCart, onAdd: () => dispatch({ type: 'add', id: product.id }) });
}

export function ZustandCard({ product }) {
  return card(product, { inCart: useCart((state) => state.cart.includes(product.id)) });
}

export function JotaiCard({ product }) {
  return card(product, { inCart: useAtomValue(cartAtom).includes(product.id) });
}

export function QueryCard({ product }) {
  const { data } = useQuery({ queryKey: ['cart'], queryFn: () => [] });
  return card(product, { inCart: data.includes(product.id) });
}

export function I18nextCard({ product }) {
  const { t } = useTranslation();
  return card(product, { label: t('add'), byline: t('by', { maker: product.maker }) });
}

export function LoaderCard({ product }) {
  return card(product, { label: `Add for ${useLoaderData().name}`, Anchor: Link });
}

/** As styled-jsx's compiler writes it. */
export function StyledJsxCard({ product }) {
  const dynamic = [product.rating];
  return (
    <div className={JSXStyle.dynamic([['tile', dynamic]])}>
      {card(product, {})}
      <JSXStyle id="base">{'.card.jsx-base{padding:8px}'}</JSXStyle>
      <JSXStyle id="tile" dynamic={dynamic}>
        {`div.__jsx-style-dynamic-selector{order:${product.rating}}`}
      </JSXStyle>
    </div>
  );
}

/** All that it shows is the visitor's own, so nothing in it can be stored. */
export function PersonalCard({ product }) {
  const name = useSelector((state) => state.name);
  return (
    <article className="card" title={name}>
      <Details
        product={{ ...product, name: `${product.name} for ${name}`, reviews: name, labels: [name] }}
      />
      <Actions price={name} label={name} />
    </article>
  );
}
