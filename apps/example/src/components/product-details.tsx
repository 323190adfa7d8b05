import { ClientOnly } from '@ssr-cache/core/react';
import type { ReactNode } from 'react';
import { MESSAGES, productName } from '../shop/messages';
import { formatPrice } from '../shop/money';
import { productImageUrl } from '../shop/product-image';
import { DeliveryDate } from './delivery-date';
import type { Elements } from './elements';
import { OrderForm } from './order-form';
import type { ProductProps } from './product-card';
import { Rating } from './rating';

export interface ProductDetailsProps extends ProductProps {
  /** Shown under the order form. */
  children?: ReactNode;
}

export function ProductDetails(props: ProductDetailsProps & Elements): ReactNode {
  const { product, preferences, children, Image = 'img' } = props;
  const { locale } = preferences;
  const name = productName(product, locale);
  return (
    <article className="details">
      <div className="picture">
        <Image src={productImageUrl(product)} alt={name} width={800} height={800} />
      </div>
      <div>
        <p className="eyebrow">{MESSAGES[locale].colors[product.color]}</p>
        <h1>{name}</h1>
        <Rating product={product} />
        <strong className="price">{formatPrice(product.price, preferences)}</strong>
        <p className="lead">{MESSAGES[locale].description}</p>
        <OrderForm locale={locale} />
        <ClientOnly fallback={<p className="delivery">{MESSAGES[locale].delivery} …</p>}>
          <DeliveryDate locale={locale} />
        </ClientOnly>
        {children}
      </div>
    </article>
  );
}
