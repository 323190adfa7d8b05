// What each driver must refuse. `shops.test.ts` shows what they gain.
import createEmotionCache from '@emotion/cache';
import { CacheProvider, ClassNames } from '@emotion/react';
import emotionStyled from '@emotion/styled';
import { createContext, forwardRef, useContext } from 'react';
import * as ReactServer from 'react-dom/server';
import { connect, Provider, useStore } from 'react-redux';
import * as Router from 'react-router';
import { legacy_createStore as createStore } from 'redux';
import { ServerStyleSheet, styled, StyleSheetManager, ThemeProvider } from 'styled-components';
import { renderToString } from '@ssr-cache/core/server';
import { Body, deepCard, seen } from '../support/deep';
import { forbidConsole } from '../support/harness';

forbidConsole();

/** `serve(render, card, visit)` must give what it gives with plain React. Gives the `Body` renders. */
function bodiesOf(Component, visits, serve, options = {}) {
  const { cache, Card } = deepCard(Component, options);
  return visits.map((visit) => {
    const expected = serve(ReactServer.renderToString, <Card />, visit);
    seen.bodies = 0;
    expect(serve((node) => renderToString(node, { cache }), <Card />, visit)).toBe(expected);
    return seen.bodies;
  });
}

describe('React Router', () => {
  const URLS = ['/users/ann', '/users/ann?page=2', '/users/bob', '/users/ann'];
  const serve = (render, card, url) =>
    render(
      <Router.StaticRouter location={url}>
        <Router.Routes>
          <Router.Route path="/users/:name" element={card} />
        </Router.Routes>
      </Router.StaticRouter>,
    );
  const inside = (Link, props) => () => (
    <Link {...props}>
      <Body />
    </Link>
  );
  const OwnLink = forwardRef(function Link({ children }, _ref) {
    return <a href={Router.useLocation().pathname}>{children}</a>;
  });
  OwnLink.displayName = 'Link';

  test.each([
    ['an absolute link', inside(Router.Link, { to: '/hats' }), [1, 0, 0, 0]],
    ['a relative link', inside(Router.Link, { to: 'orders' }), [1, 0, 1, 0]],
    ['a NavLink', inside(Router.NavLink, { to: '/users/bob' }), [1, 0, 1, 0]],
    ['the app’s own Link', inside(OwnLink, { to: '/hats' }), [1, 0, 1, 0]],
    ['the query', () => <Body text={Router.useLocation().search} />, [1, 1, 0, 0]],
    ['a parameter', () => <Body text={Router.useParams().name} />, [1, 0, 1, 0]],
  ])('keys %s on just what it depends on', (_name, Component, bodies) => {
    expect(bodiesOf(Component, URLS, serve)).toEqual(bodies);
  });

  test('gives way to the app’s own option for a context', () => {
    const reactContexts = [{ context: Router.UNSAFE_LocationContext, name: 'location' }];
    const Card = inside(Router.Link, { to: '/hats' });
    expect(bodiesOf(Card, URLS, serve, { reactContexts })).toEqual([1, 1, 1, 0]);
  });
});

test('an app’s context that only has a library’s name is a reader', () => {
  const Location = createContext(undefined);
  Location.displayName = 'Location';
  const Card = () => <Body text={useContext(Location).location.city()} />;
  const serve = (render, card, city) =>
    render(
      <Location.Provider value={{ location: { city: () => city } }}>{card}</Location.Provider>,
    );
  expect(bodiesOf(Card, ['Oslo', 'Rome', 'Oslo'], serve)).toEqual([1, 1, 0]);
});

describe('styled-components', () => {
  const Box = styled.div`
    color: ${({ theme }) => theme.colour};
    user-select: none;
  `;
  const Card = () => (
    <Box>
      <Body />
    </Box>
  );
  const serveIn = (around) => (render, card, visit) => {
    const sheet = new ServerStyleSheet();
    return render(sheet.collectStyles(around(card, visit))) + sheet.getStyleTags();
  };

  test('keys the settings of the compiler', () => {
    const settings = [{}, { namespace: '#a' }, { enableVendorPrefixes: true }, { namespace: '#a' }];
    const around = (card, props) => <StyleSheetManager {...props}>{card}</StyleSheetManager>;
    expect(bodiesOf(Card, settings, serveIn(around))).toEqual([1, 1, 1, 0]);
  });

  test('keys a theme by its data', () => {
    const around = (card, colour) => <ThemeProvider theme={{ colour }}>{card}</ThemeProvider>;
    expect(bodiesOf(Card, ['red', 'blue', 'red'], serveIn(around))).toEqual([1, 1, 0]);
  });

  test('takes no store for a theme, though a wrapper has a styled component’s statics', () => {
    let name;
    const store = createStore(() => ({}));
    const shared = { ...store, getState: () => name };
    const Connected = connect(() => ({}), {})(Box);
    const Name = () => <Body text={useStore().getState()} />;
    const around = (card, visitor) =>
      (name = visitor) && <Provider store={shared}>{card}</Provider>;
    const Both = () => [<Connected key="a" />, <Name key="b" />];
    expect(bodiesOf(Both, ['ann', 'bob', 'ann'], serveIn(around))).toEqual([1, 1, 0]);
  });
});

describe('Emotion', () => {
  const Box = emotionStyled.div({ color: 'red' });
  const serveWith = (before) => (render, card, visit) =>
    render(
      <CacheProvider value={createEmotionCache({ key: 'css' })}>
        {before(visit)}
        {card}
      </CacheProvider>,
    );

  test('writes a tag only where the page has not had it', () => {
    const Card = () => (
      <p>
        <Box>
          <Body />
        </Box>
        <Box />
      </p>
    );
    const serve = serveWith((isEarlier) => isEarlier && <Box />);
    expect(bodiesOf(Card, [true, false, true], serve)).toEqual([1, 0, 0]);
    expect(bodiesOf(Card, [false, true, false], serve)).toEqual([1, 0, 0]);
  });

  test('sees whether a class that it is given has been registered', () => {
    const register = (kit) => kit.css({ margin: 1 });
    const html = ReactServer.renderToString(
      <ClassNames>{(kit) => <i title={register(kit)} />}</ClassNames>,
    );
    const [, className] = /title="(.*?)"/.exec(html);
    const Card = () => (
      <Box className={className}>
        <Body />
      </Box>
    );
    const serve = serveWith(
      (has) => has && <ClassNames>{(kit) => register(kit) && null}</ClassNames>,
    );
    expect(bodiesOf(Card, [true, false, true, false], serve)).toEqual([1, 1, 0, 0]);
  });

  test('leaves a writer before text to React', () => {
    const Text = emotionStyled(() => 'text')({ top: 0 });
    const Card = () => (
      <p>
        before
        <Text />
        <Body />
      </p>
    );
    const serve = serveWith((isEarlier) => isEarlier && <Text />);
    expect(bodiesOf(Card, [false, true, false], serve)).toEqual([1, 0, 0]);
  });
});
