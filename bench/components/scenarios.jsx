// Each scenario makes one page from fresh props. `wrap` is `cached`, or nothing for plain React.
import { Provider } from 'react-redux';
import * as Router from 'react-router';
import { legacy_createStore as createStore } from 'redux';
import { ServerStyleSheet } from 'styled-components';
import * as cards from './cards';
import { article, products } from './data';

const { Article, Card, Grid, Translation } = cards;

const keyed = { name: 'Card', key: ({ product }) => product.id };
const automatic = { name: 'Card' };
const FILLED = ['id', 'name', 'url', 'image', 'maker', 'summary', 'price', 'reviews'];
const template = { name: 'Card', templateProps: FILLED.map((field) => `product.${field}`) };

function Page({ children }) {
  return (
    <main>
      <h1>Shop</h1>
      {children}
    </main>
  );
}

/** `isNew` gives every page products that no earlier page had. */
function grid(Component, options, { count = 48, isNew = false, around = (page) => page } = {}) {
  return (wrap) => {
    const Each = options ? wrap(Component, options) : Component;
    return (serial) => {
      const list = products(1 + (isNew ? serial * count : 0), count);
      return around(
        <Page>
          <Grid products={list} Card={Each} />
        </Page>,
      );
    };
  };
}

function wholeGrid(options) {
  return (wrap) => {
    const Whole = wrap((props) => <Grid {...props} Card={Card} />, { name: 'Grid', ...options });
    return () => (
      <Page>
        <Whole products={products(1, 48)} />
      </Page>
    );
  };
}

function longArticle(options) {
  return (wrap) => {
    const Whole = wrap(Article, { name: 'Article', ...options });
    return () => <Whole article={article()} />;
  };
}

const inStore = (page) => <Provider store={createStore(() => ({ cart: [3] }))}>{page}</Provider>;
const inSheet = (page) => new ServerStyleSheet().collectStyles(page);
const inRouter = (page) => <Router.StaticRouter location="/shop">{page}</Router.StaticRouter>;
const inLanguage = (page) => (
  <Translation.Provider value={{ locale: 'fr', t: (text) => `${text} (fr)` }}>
    {page}
  </Translation.Provider>
);

const LOCALE_KEY = [{ context: Translation, name: 'locale', select: (v) => v.locale }];

/** `hits` says that the scenario is wrong unless nearly every lookup is a hit. */
export const SCENARIOS = [
  { label: 'a key for each card', make: grid(Card, keyed), hits: true },
  { label: 'automatic keys', make: grid(Card, automatic), hits: true },
  { label: 'whole grid, one key', make: wholeGrid({ key: () => 'all' }), hits: true },
  { label: 'whole grid, automatic key', make: wholeGrid({}), hits: true },
  { label: 'template, values never seen', make: grid(Card, template, { isNew: true }), hits: true },
  { label: 'keys that never repeat', make: grid(Card, automatic, { isNew: true }) },
  { label: 'no cached component', make: grid(Card) },
  { label: '480 keyed cards', make: grid(Card, keyed, { count: 480 }), hits: true },
  { label: 'eager images and useId', make: grid(cards.EagerCard, keyed), hits: true },
  {
    label: 'a live Redux reader',
    make: grid(cards.ReduxCard, keyed, { around: inStore }),
    hits: true,
  },
  { label: 'styled-components', make: grid(cards.StyledCard, automatic, { around: inSheet }) },
  { label: 'long article, one key', make: longArticle({ keyProps: ['article.id'] }), hits: true },
  { label: 'long article, automatic key', make: longArticle({}) },
  { label: 'router Link', make: grid(cards.LinkCard, keyed, { around: inRouter }), hits: true },
  {
    label: 'translated',
    make: grid(cards.TranslatedCard, keyed, { around: inLanguage }),
    hits: true,
  },
  {
    label: 'translated, reactContexts',
    make: grid(cards.TranslatedCard, keyed, { around: inLanguage }),
    options: { reactContexts: LOCALE_KEY },
    hits: true,
  },
];
