// Popular libraries inside cached components. Without `deep`, the engine knows none of them.
import createEmotionCache from '@emotion/cache';
import { CacheProvider } from '@emotion/react';
import createEmotionServer from '@emotion/server/create-instance';
import emotionStyled from '@emotion/styled';
import { createContext, useContext } from 'react';
import * as ReactServer from 'react-dom/server';
import { connect, Provider, useSelector } from 'react-redux';
import * as Router from 'react-router';
import { Link, NavLink, Route, Routes, StaticRouter, useLocation } from 'react-router';
import { legacy_createStore as createStore } from 'redux';
import styled, { ServerStyleSheet, ThemeProvider } from 'styled-components';
import { cached } from '@ssr-cache/core/react';
import { renderToString } from '@ssr-cache/core/server';
import { forbidConsole, setUp } from './support/harness';

forbidConsole();

const VISITORS = ['ann', 'bob', 'ann'];

/** `serve(render, visitor, Card)` must give the same with the cache as without, and hit. */
function expectSame(Component, serve, options = {}) {
  const Card = cached(Component, { name: 'Card' });
  const { cache, results } = setUp(options);
  const pages = VISITORS.map((visitor) => {
    const page = serve((node) => renderToString(node, { cache }), visitor, Card);
    expect(page).toEqual(serve(ReactServer.renderToString, visitor, Component));
    return JSON.stringify(page);
  });
  expect(results().at(-1)).toBe('hit');
  return pages;
}

const COLOURS = { ann: 'red', bob: 'blue' };

test('styled-components give the same HTML and CSS', () => {
  const Title = styled.h2`
    color: ${(props) => props.theme.colour};
  `;
  const Card = () => (
    <article>
      <Title>Hat</Title>
      <p>Warm</p>
    </article>
  );
  const [, bob] = expectSame(Card, (render, visitor, Each) => {
    const sheet = new ServerStyleSheet();
    const page = (
      <ThemeProvider theme={{ colour: COLOURS[visitor] }}>
        <Each />
      </ThemeProvider>
    );
    const html = render(sheet.collectStyles(page));
    return [html, sheet.getStyleTags()];
  });
  expect(bob).toContain('color:blue');
  expect(bob).not.toContain('color:red');
});

describe('Emotion gives the same HTML and CSS', () => {
  const Title = emotionStyled.h2({ color: 'green' });
  const Card = () => (
    <article>
      <Title>Hat</Title>
      <Title>Cap</Title>
      <p>Warm</p>
    </article>
  );

  test('with no set-up', () => {
    const pages = expectSame(Card, (render, _visitor, Each) => render(<Each />));
    expect(pages.at(-1)).toContain('color:green');
  });

  test('with a cache for each request', () => {
    const pages = expectSame(Card, (render, _visitor, Each) => {
      const styles = createEmotionCache({ key: 'css' });
      const { extractCritical } = createEmotionServer(styles);
      const page = (
        <CacheProvider value={styles}>
          <Each />
        </CacheProvider>
      );
      return extractCritical(render(page));
    });
    expect(pages.at(-1)).toContain('color:green');
  });
});

test('readers of a Redux store show each visitor their own data', () => {
  const Hook = () => <b>{useSelector((state) => state.user)}</b>;
  const Connected = connect((state) => state)(({ user }) => <i>{user}</i>);
  const Card = () => (
    <article>
      <h2>Hat</h2>
      <Hook />
      <Connected />
    </article>
  );
  const [, bob] = expectSame(Card, (render, user, Each) =>
    render(
      <Provider store={createStore(() => ({ user }))}>
        <Each />
      </Provider>,
    ),
  );
  expect(bob).toContain('bob');
  expect(bob).not.toContain('ann');
});

/** `reactContexts` for React Router, as apps have written them for the first release. */
const ROUTER_RECIPE = [
  {
    context: Router.UNSAFE_NavigationContext,
    name: 'router-navigation',
    select: (value) => value?.basename,
  },
  {
    context: Router.UNSAFE_LocationContext,
    name: 'router-location',
    select: (value) => value?.location,
  },
  {
    context: Router.UNSAFE_RouteContext,
    name: 'router-route',
    select: (value) => value.matches.map(({ route, ...match }) => [route.path, match]),
  },
];

describe('React Router', () => {
  const serve = (render, visitor, Each) =>
    render(
      <StaticRouter location={`/users/${visitor}`}>
        <Routes>
          <Route path="/users/:name" element={<Each />} />
        </Routes>
      </StaticRouter>,
    );
  const Here = () => useLocation().pathname;
  const Card = () => (
    <article>
      <Link to="/products/1">Hat</Link>
      <Link to="orders">Orders</Link>
      <NavLink to="/users/ann">Ann</NavLink>
      <Here />
    </article>
  );

  test('follows the location with no configuration', () => {
    const [ann, bob] = expectSame(Card, serve);
    expect(ann).toContain('aria-current');
    expect(bob).toContain('/users/bob/orders');
  });

  test('with `reactContexts`, a card with links does not run on a hit', () => {
    const Counted = jest.fn(Card);
    expectSame(Counted, serve, { reactContexts: ROUTER_RECIPE });
    // Three times for the uncached pages, and once for each visitor's miss.
    expect(Counted).toHaveBeenCalledTimes(5);
  });
});

test('with `reactContexts`, a card with translated text does not run on a hit', () => {
  const Translation = createContext(undefined);
  const Card = jest.fn(() => <p>{useContext(Translation).t('hat')}</p>);
  const languages = { ann: 'en', bob: 'fr' };
  const serve = (render, visitor, Each) => {
    const locale = languages[visitor];
    return render(
      <Translation.Provider value={{ locale, t: (word) => `${word} in ${locale}` }}>
        <Each />
      </Translation.Provider>,
    );
  };
  const select = (value) => value.locale;
  expectSame(Card, serve, { reactContexts: [{ context: Translation, name: 'locale', select }] });
  expect(Card).toHaveBeenCalledTimes(5);
});
