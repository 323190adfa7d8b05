// What an app sets up around its page for each request. Each takes the tree and the visitor.
import { ThemeProvider as MuiThemeProvider, createTheme } from '@mui/material/styles';
import * as Tooltip from '@radix-ui/react-tooltip';
import { QueryClient, QueryClientProvider } from '@tanstack/react-query';
import i18next from 'i18next';
import { atom, createStore as createAtomStore, Provider as AtomProvider } from 'jotai';
import { createContext, useContext } from 'react';
import { I18nextProvider } from 'react-i18next';
import { createIntlCache, createIntl, RawIntlProvider } from 'react-intl';
import { Provider as ReduxProvider } from 'react-redux';
import * as Router from 'react-router';
import { legacy_createStore as createReduxStore } from 'redux';
import { ThemeProvider as StyledThemeProvider } from 'styled-components';
import { createStore as createZustandStore, useStore } from 'zustand';
import { MESSAGES } from './catalog';

const ACCENTS = { north: '#1d4ed8', south: '#b45309' };
const byTenant = (make) => Object.fromEntries(Object.keys(ACCENTS).map((id) => [id, make(id)]));

function muiProvider(options) {
  const themes = byTenant((tenant) =>
    createTheme({
      ...options,
      palette: { primary: { main: ACCENTS[tenant] } },
      components: { MuiButton: { defaultProps: { disableElevation: true } } },
    }),
  );
  return (tree, { tenant }) => <MuiThemeProvider theme={themes[tenant]}>{tree}</MuiThemeProvider>;
}

export const mui = muiProvider({});
export const muiWithVariables = muiProvider({ cssVariables: true });

const styledThemes = byTenant((id) => ({ accent: ACCENTS[id], space: (n) => `${4 * n}px` }));

export const styledTheme = (tree, { tenant }) => (
  <StyledThemeProvider theme={styledThemes[tenant]}>{tree}</StyledThemeProvider>
);

export const redux = (tree, { name, cart }) => (
  <ReduxProvider store={createReduxStore(() => ({ name, cart }))}>{tree}</ReduxProvider>
);

const CartStore = createContext(null);
export const useCart = (selector) => useStore(useContext(CartStore), selector);

export const zustand = (tree, { name, cart }) => (
  <CartStore.Provider value={createZustandStore(() => ({ name, cart, add() {} }))}>
    {tree}
  </CartStore.Provider>
);

export const cartAtom = atom([]);

export function jotai(tree, { cart }) {
  const store = createAtomStore();
  store.set(cartAtom, cart);
  return <AtomProvider store={store}>{tree}</AtomProvider>;
}

export function query(tree, { cart }) {
  const client = new QueryClient();
  client.setQueryData(['cart'], cart);
  return <QueryClientProvider client={client}>{tree}</QueryClientProvider>;
}

const intlCache = createIntlCache();

export function intl(tree, { locale, tenant }) {
  const value = createIntl({ locale, messages: MESSAGES[tenant] }, intlCache);
  return <RawIntlProvider value={value}>{tree}</RawIntlProvider>;
}

const translators = byTenant((tenant) => {
  const translation = { ...MESSAGES[tenant], by: 'by {{maker}}' };
  const instance = i18next.createInstance();
  void instance.init({ lng: 'en', resources: { en: { translation } }, initAsync: false });
  return instance;
});

export const i18n = (tree, { tenant }) => (
  <I18nextProvider i18n={translators[tenant]}>{tree}</I18nextProvider>
);

export const tooltips = (tree) => <Tooltip.Provider delayDuration={300}>{tree}</Tooltip.Provider>;

export const staticRouter = (tree, { url, basename }) => (
  <Router.StaticRouter location={(basename ?? '') + url} basename={basename}>
    <Router.Routes>
      <Router.Route path="/shop/:section" element={tree} />
    </Router.Routes>
  </Router.StaticRouter>
);

const Page = createContext(null);

const handler = Router.createStaticHandler([
  {
    id: 'shop',
    path: '/shop/:section',
    loader: ({ context }) => ({ name: context.name }),
    Component: () => useContext(Page),
  },
]);

/** What the loaders give. It must be in the visitor before `dataRouter` is used. */
export function load({ url, name }) {
  return handler.query(new Request(`http://shop.test${url}`), { requestContext: { name } });
}

export function dataRouter(tree, { loaded }) {
  const router = Router.createStaticRouter(handler.dataRoutes, loaded);
  return (
    <Page.Provider value={tree}>
      <Router.StaticRouterProvider router={router} context={loaded} />
    </Page.Provider>
  );
}
