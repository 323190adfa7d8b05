/** @jsxImportSource @ssr-cache/core/compat */
import {
  Children,
  cloneElement,
  Component,
  createContext,
  forwardRef,
  memo,
  StrictMode,
  Suspense,
  useContext,
  useId,
} from 'react';
import { renderToString } from 'react-dom/server';
import { jsxDEV } from '@ssr-cache/core/compat/jsx-dev-runtime';
import { cached, live } from '@ssr-cache/core/react';
import { forbidConsole, setUp } from '../components/support/harness';

const Card = ({ title, ...rest }) => (
  <p title={title} {...rest}>
    {title}!
  </p>
);

describe('with nothing to warn of', () => {
  forbidConsole();

  test('an element keeps its own type, and has neither mark', () => {
    const element = <Card title="a" cache templatized={['title']} key="k" />;
    expect([element.type, element.key, element.props]).toEqual([Card, 'k', { title: 'a' }]);
  });

  test('the marks never reach the DOM', () => {
    const page = (
      <div cache templatized="id">
        <Card title="a" cache templatized={['title']} />
        <Card title="b" cache={false} templatized="title" />
      </div>
    );
    expect(setUp().render(page)).toBe(
      '<div><p title="a">a<!-- -->!</p><p title="b">b<!-- -->!</p></div>',
    );
  });

  test('a `cache` that is not a boolean stays the component’s own prop', () => {
    const Styles = ({ cache }) => <i>{cache.name}</i>;
    const { render, results } = setUp();
    expect(render(<Styles cache={{ name: 'sheet' }} />)).toBe('<i>sheet</i>');
    expect(results()).toEqual([]);
  });

  const Theme = createContext('light');
  const Layout = ({ children }) => <main>{children}</main>;
  const Tabs = ({ children }) => (
    <ul>{Children.toArray(children).filter((child) => child.type === Card)}</ul>
  );
  const props = { title: 'a' };
  test.each([
    ['the root', () => <Card title="a" cache />],
    ['a root array', () => [<Card key="k" title="a" cache />]],
    [
      'a host element',
      () => (
        <div>
          text
          <Card title="a" cache />
        </div>
      ),
    ],
    [
      'a fragment',
      () => (
        <>
          <Card title="a" cache />
        </>
      ),
    ],
    ['nested arrays', () => <div>{[[<Card key="k" title="a" cache />]]}</div>],
    [
      'a provider',
      () => (
        <Theme.Provider value="dark">
          <Card title="a" cache />
        </Theme.Provider>
      ),
    ],
    [
      'StrictMode',
      () => (
        <StrictMode>
          <Card title="a" cache />
        </StrictMode>
      ),
    ],
    [
      'Suspense',
      () => (
        <Suspense>
          <Card title="a" cache />
        </Suspense>
      ),
    ],
    [
      'a layout',
      () => (
        <Layout>
          <Card title="a" cache />
        </Layout>
      ),
    ],
    [
      'a parent that checks types',
      () => (
        <Tabs>
          <Card title="a" cache />
          <b />
        </Tabs>
      ),
    ],
    [
      'a key after a spread',
      () => (
        <div {...props} key="d">
          <Card {...props} key="k" cache />
        </div>
      ),
    ],
  ])('it is cached through %s', async (_place, page) => {
    const { render, stream, results } = setUp();
    expect(render(page())).toContain('<p title="a">');
    render(page());
    await stream(page());
    expect(results()).toEqual(['miss', 'hit', 'hit']);
  });

  class ClassCard extends Component {
    render = () => <Card {...this.props} />;
  }
  test.each([
    ['class', ClassCard],
    ['memo', memo(Card)],
    ['forwardRef', forwardRef((given, ref) => <p ref={ref} {...given} />)],
  ])('a %s component is keyed on its props', (_kind, Kind) => {
    const { render, results } = setUp();
    for (const title of ['a', 'b', 'a']) render(<Kind title={title} cache />);
    expect(results()).toEqual(['miss', 'miss', 'hit']);
  });

  test('two components with one name never share markup', () => {
    const make = (color) =>
      function Badge() {
        return <b className={color} />;
      };
    const [Red, Blue] = [make('red'), make('blue')];
    const { render, results } = setUp();
    for (const Badge of [Red, Blue, Red, Blue]) render(<Badge cache />);
    expect(results()).toEqual(['miss', 'miss', 'hit', 'hit']);
  });

  test('contexts and ids are as without the cache', () => {
    const Field = () => <input id={useId()} className={useContext(Theme)} />;
    const { render, results } = setUp();
    for (const theme of ['dark', 'light', 'dark']) {
      render(
        <Theme.Provider value={theme}>
          <Field cache />
          <Field cache />
        </Theme.Provider>,
      );
    }
    expect(results().slice(-2)).toEqual(['hit', 'hit']);
  });

  test.each([['title'], [['title']]])('templatized=%j fills one entry', (templatized) => {
    const { render, results } = setUp();
    for (const title of ['a', 'A & "B" <i>', '&amp;']) {
      render(<Card title={title} cache templatized={templatized} />);
    }
    expect(results()).toEqual(['miss', 'hit', 'hit']);
  });

  test('a template may hand its value to an inner template', () => {
    const Outer = ({ title }) => (
      <div>
        <Card title={title} cache templatized="title" />
      </div>
    );
    const { render, results } = setUp();
    for (const title of ['a', 'b']) render(<Outer title={title} cache templatized="title" />);
    expect(results('Outer')).toEqual(['miss', 'hit']);
  });

  test('elements among the props stay live, and the markup around them is stored', () => {
    let headers = 0;
    const Header = () => <h1>{(headers += 1) && 'Shop'}</h1>;
    const Frame = ({ icon, children }) => (
      <div>
        <Header />
        {icon}
        {children}
      </div>
    );
    const page = (user) => (
      <Frame cache icon={<i>{user}</i>}>
        <Card title="a" cache />
        {<b>{user}</b>}
      </Frame>
    );
    const { render, take } = setUp();
    render(page('Ann'));
    take();
    headers = 0;
    expect(render(page('Bob'))).not.toContain('Ann');
    expect(take().map(({ type, name }) => `${type} ${name}`)).toEqual(['hit Frame', 'hit Card']);
    // The one call is the plain render that the output is compared with.
    expect(headers).toBe(1);
  });

  test('what cached() and live() made is not wrapped again', () => {
    const Cached = cached(Card, { name: 'Card' });
    const Live = live(Card);
    const { render, results } = setUp({ components: { Card: { ttl: '1m' } } });
    for (let round = 0; round < 2; round++)
      render(
        <div>
          <Cached title="a" cache />
          <Live title="a" cache />
        </div>,
      );
    expect(results()).toEqual(['miss', 'hit']);
  });

  test('a name in createCache’s `components` is cached by that cache alone', () => {
    const Price = ({ amount }) => <b>{amount}</b>;
    const [naming, other] = [setUp({ components: { Price: (p) => p.amount } }), setUp()];
    for (const { render } of [naming, naming, other])
      render(
        <p>
          <Price amount={1} />
        </p>,
      );
    expect([naming.results(), other.results()]).toEqual([['miss', 'hit'], []]);
  });

  test('React’s own renderer just renders', () => {
    expect(
      renderToString(
        <i>
          <Card title="a" cache />
        </i>,
      ),
    ).toBe('<i><p title="a">a<!-- -->!</p></i>');
  });

  if (REACT_BUILD === 'development') {
    test('the development runtime caches too', () => {
      const { render, results } = setUp();
      const card = () => jsxDEV(Card, { title: 'a', cache: true }, undefined, false);
      for (let round = 0; round < 2; round++)
        render(jsxDEV('div', { children: [card(), 'b'] }, undefined, true));
      expect(results()).toEqual(['miss', 'hit']);
    });
  }
});

describe('an element that the runtime cannot reach', () => {
  afterEach(() => jest.restoreAllMocks());

  const Direct = ({ as: Lost }) => <Lost cache />;
  const Passing = ({ children }) => children;
  const Cloning = ({ children }) => <div>{cloneElement(children, { id: 'x' })}</div>;
  test.each([
    ['Returned', (Lost) => <Direct as={Lost} />],
    [
      'Passed',
      (Lost) => (
        <Passing>
          <Lost cache />
        </Passing>
      ),
    ],
    [
      'Cloned',
      (Lost) => (
        <Cloning>
          <Lost cache />
        </Cloning>
      ),
    ],
  ])('%s: it renders, and one warning outside production names the fix', (name, page) => {
    const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
    const Lost = Object.assign((props) => <p {...props} />, { displayName: name });
    const { render, results } = setUp();
    render(page(Lost));
    render(page(Lost));
    expect(results()).toEqual([]);
    const fix = expect.stringContaining(`cached(${name}, { name: '${name}' })`);
    expect(warn.mock.calls).toEqual(REACT_BUILD === 'production' ? [] : [[fix]]);
  });
});

test('a `templatized` that names no props is ignored, with a warning', () => {
  const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
  const { render, results } = setUp();
  for (const title of ['a', 'b', 'a']) render(<Card title={title} cache templatized />);
  expect(results()).toEqual(['miss', 'miss', 'hit']);
  expect(warn.mock.calls).toEqual([[expect.stringContaining('`templatized` is ignored')]]);
  warn.mockRestore();
});
