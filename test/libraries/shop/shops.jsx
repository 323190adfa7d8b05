// A list of cards on each of the stacks that apps commonly have. Tests and benchmarks share them.
import { MuiCard, MuiCardWithButton, MuiShopCard } from './mui-cards';
import * as plain from './plain-cards';
import * as use from './providers';
import { RadixCard, RadixTabsCard } from './radix-card';
import { EmotionCard, StyledCard, StyledShopCard } from './styled-cards';
import * as styles from './styles';

export { visitor } from './catalog';
export { load } from './providers';
export { work } from './stars';

const shop = (Card, sheet, ...providers) => ({ Card, sheet, providers });
const { none, emotionExtracted, emotionInline, styledComponents, styledJsx } = styles;
const MUI_SHOP = [use.redux, use.intl, use.staticRouter];

export const SHOPS = {
  'MUI, Redux, Link, react-intl': shop(MuiShopCard, emotionExtracted, use.mui, ...MUI_SHOP),
  'Radix, Link, data router': shop(RadixCard, none, use.tooltips, use.dataRouter),
  'styled-components, zustand, Link': shop(
    StyledShopCard,
    styledComponents,
    ...[use.styledTheme, use.zustand, use.staticRouter],
  ),
  'MUI alone': shop(MuiCard, emotionExtracted, use.mui),
  'styled-components alone': shop(StyledCard, styledComponents, use.styledTheme),
  'Emotion with inline tags': shop(EmotionCard, emotionInline),
  'Link alone': shop(plain.LinkCard, none, use.staticRouter),
  'Redux selector': shop(plain.ReduxCard, none, use.redux),
  'zustand selector': shop(plain.ZustandCard, none, use.zustand),
  i18next: shop(plain.I18nextCard, none, use.i18n),
  'MUI around a live button': shop(MuiCardWithButton, emotionExtracted, use.mui, use.redux),
  'MUI inline, CSS variables': shop(MuiShopCard, emotionInline, use.muiWithVariables, ...MUI_SHOP),
  'Emotion with no set-up': shop(EmotionCard, none),
  'Radix Tabs and Checkbox': shop(RadixTabsCard, none),
  'styled-jsx': shop(plain.StyledJsxCard, styledJsx),
  Jotai: shop(plain.JotaiCard, none, use.jotai),
  'TanStack Query': shop(plain.QueryCard, none, use.query),
  'loader data': shop(plain.LoaderCard, none, use.dataRouter),
  'nothing to store': shop(plain.PersonalCard, none, use.redux),
};

export function List({ Card, visitor }) {
  return (
    <main>
      <h1>Hello, {visitor.name}</h1>
      {visitor.products.map((product) => (
        <Card key={product.id} product={product} onAdd={() => {}} />
      ))}
    </main>
  );
}

/** One request: the tree to render, and the function that adds the CSS to its HTML. */
export function pageOf({ sheet, providers }, Card, visitor) {
  const { wrap, finish, ...collector } = sheet(visitor);
  const list = <List Card={Card} visitor={visitor} />;
  const tree = wrap(providers.reduce((inner, provide) => provide(inner, visitor), list));
  return { ...collector, tree, finish };
}
