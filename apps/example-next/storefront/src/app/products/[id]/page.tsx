import { Rating } from '@ssr-cache/example/components/rating';
import { MESSAGES, pageTitle, productName } from '@ssr-cache/example/shop/messages';
import type { Metadata } from 'next';
import { notFound } from 'next/navigation';
import type { ReactNode } from 'react';
import { addToCart } from '../../../cart/actions';
import { getProduct, getRelated } from '../../../catalog';
import { Grid, Picture, Price } from '../../../components/products';

type Props = PageProps<'/products/[id]'>;

const text = MESSAGES.en;

export async function generateMetadata({ params }: Props): Promise<Metadata> {
  const product = await getProduct((await params).id);
  return product ? { title: pageTitle(productName(product, 'en')) } : {};
}

export default async function ProductPage({ params }: Props): Promise<ReactNode> {
  const product = (await getProduct((await params).id)) ?? notFound();
  return (
    <>
      <article className="details">
        <div className="picture">
          <Picture product={product} size={800} />
        </div>
        <div>
          <p className="eyebrow">{text.colors[product.color]}</p>
          <h1>{productName(product, 'en')}</h1>
          <Rating product={product} />
          <Price product={product} />
          <p className="lead">{text.description}</p>
          <form className="order" action={addToCart}>
            <input type="hidden" name="product" value={product.id} />
            <button className="button">{text.addToCart}</button>
          </form>
        </div>
      </article>
      <h2>{text.related}</h2>
      <Grid products={await getRelated(product)} />
    </>
  );
}
