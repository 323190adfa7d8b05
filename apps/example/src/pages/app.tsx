import { CachedFragment } from '@ssr-cache/core/react';
import type { ReactNode } from 'react';
import { CachedProductCard, CachedProductDetails } from '../components/cached';
import { Hero } from '../components/hero';
import { Layout } from '../components/layout';
import { LoginForm } from '../components/login-form';
import { PriceForm } from '../components/price-form';
import { ProductTile } from '../components/product-tile';
import { MESSAGES } from '../shop/messages';
import type { Product } from '../shop/product';
import { preferencesOf, type Visitor } from '../shop/visitor';
import type { AppProps, Fragment } from './page';

function ProductGrid({ products, visitor }: { products: Product[]; visitor: Visitor }): ReactNode {
  const preferences = preferencesOf(visitor);
  return (
    <div className="grid">
      {products.map((product) => (
        <CachedProductCard key={product.id} product={product} preferences={preferences} />
      ))}
    </div>
  );
}

function FragmentGrid({ fragments }: { fragments: Fragment[] }): ReactNode {
  return (
    <div className="grid wide">
      {fragments.map(({ html, props }) => (
        <CachedFragment
          key={props.product.id}
          component={ProductTile}
          fragment={html}
          fragmentProps={props}
        />
      ))}
    </div>
  );
}

function Content({ page, visitor }: AppProps): ReactNode {
  const text = MESSAGES[visitor.locale];
  switch (page.name) {
    case 'catalog':
      return (
        <>
          <Hero title={text.headline}>{text.intro}</Hero>
          <ProductGrid products={page.products} visitor={visitor} />
        </>
      );
    case 'product':
      return (
        <>
          <CachedProductDetails product={page.product} preferences={preferencesOf(visitor)}>
            <PriceForm product={page.product} visitor={visitor} />
          </CachedProductDetails>
          <h2>{text.related}</h2>
          <ProductGrid products={page.related} visitor={visitor} />
        </>
      );
    case 'picks':
      return (
        <>
          <Hero title={text.picks}>{text.picksIntro}</Hero>
          <FragmentGrid fragments={page.fragments} />
        </>
      );
    case 'login':
      return <LoginForm locale={visitor.locale} returnTo={page.returnTo} />;
    case 'not-found':
      return <Hero title={text.notFound} />;
  }
}

export function App(props: AppProps): ReactNode {
  return (
    <Layout visitor={props.visitor} path={props.path}>
      <Content {...props} />
    </Layout>
  );
}
