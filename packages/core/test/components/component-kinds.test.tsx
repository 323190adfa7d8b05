import * as React from 'react';
import * as ReactServer from 'react-dom/server';
import { cached } from '@ssr-cache/core/react';
import { renderToString } from '@ssr-cache/core/server';
import { forbidConsole, setUp, testOnReact19From } from './support/harness';

const { createContext, createElement: h, forwardRef, lazy, memo, useContext, useId } = React;
forbidConsole();

const Title = ({ text = 'default' }) => <h2>{text}</h2>;

class Base extends React.Component {
  static inherited = 'yes';
}

class Derived extends Base {
  static defaultProps = { text: 'default' };
  static getDerivedStateFromProps = (props) => ({ loud: props.text.toUpperCase() });
  state = {};
  render() {
    return <h2>{this.state.loud}</h2>;
  }
}

test.each([
  ['function', Title],
  ['class', Derived],
  ['memo', memo(Title)],
  ['memo of a class', memo(Derived)],
  ['forwardRef', forwardRef(({ text }, ref) => <h2 ref={ref}>{text}</h2>)],
  ['lazy', lazy(async () => ({ default: Title }))],
  ['cached', cached(Title, { name: 'Inner' })],
])('a %s component is a hit', async (_kind, Component) => {
  const Cached = cached(Component, { name: 'Cached' });
  const { stream, results } = setUp();
  for (const props of [{ text: 'a' }, { text: 'a' }, {}, {}]) {
    expect(await stream(h(Cached, props))).toBe(ReactServer.renderToString(h(Component, props)));
  }
  expect(results('Cached')).toEqual(['miss', 'hit', 'miss', 'hit']);
});

test('statics and refs pass through', () => {
  expect(cached(Derived, { name: 'Derived' }).inherited).toBe('yes');
  const ref = React.createRef();
  const Input = forwardRef((_props, given) => <p>{String(given === ref)}</p>);
  const Cached = cached(Object.assign(Input, { Label: Title }), { name: 'Input' });
  expect(Cached.Label).toBe(Title);
  const { render } = setUp();
  expect(render(<Cached />)).toBe('<p>false</p>');
  expect(render(<Cached ref={ref} />)).toBe('<p>true</p>');
});

const Field = cached(
  function Field({ hint }) {
    const id = useId();
    return h('label', { htmlFor: id }, hint, <input id={id} />);
  },
  { name: 'Field' },
);

test.each([undefined, 'app-', 'a&"b'])(
  'ids are React’s own with the prefix %s',
  (identifierPrefix) => {
    const { render, results } = setUp();
    render(<Field />);
    render(h('div', null, <Field />, <Field />), { identifierPrefix });
    results();
    const html = render(h('main', null, 'x', h('p', null, <Field />, <Field />)), {
      identifierPrefix,
    });
    expect(new Set(html.match(/ id="[^"]*"/g)).size).toBe(2);
    // An id that React has to escape cannot be filled in, so its caller is live.
    const result = identifierPrefix?.includes('&') ? 'bypass' : 'hit';
    expect(results()).toEqual([result, result]);
  },
);

test('text that looks like one of the ids stays text', () => {
  const hint = /for="([^"]*)"/.exec(ReactServer.renderToString(<Field />))[1];
  const { render, take } = setUp();
  render(<Field hint={hint} />);
  render(h('div', null, 'x', <Field hint={hint} />));
  expect(take()[0]).toMatchObject({ type: 'miss', reason: 'id-in-props' });
});

test('a whole document can be one cached component', async () => {
  const Document = cached(
    () =>
      h(
        'html',
        null,
        h('head', null, <title>t</title>, <base href="/" />),
        h('body', null, <Title />),
      ),
    { name: 'Document' },
  );
  const { render, stream, results } = setUp();
  render(<Document />);
  render(<Document />);
  await stream(<Document />);
  expect(results()).toEqual(['miss', 'hit', 'hit']);
});

test('cached components work inside head, also within one another', async () => {
  const Script = cached(() => <script data-id={useId()}>a &lt; b</script>, { name: 'Script' });
  const Pixel = cached(() => h('noscript', null, <img src="/p.gif" />), { name: 'Pixel' });
  const Tags = cached(({ href }) => [<base key="a" href={href} />, <Script key="b" />], {
    name: 'Tags',
  });
  const page = (href) =>
    h('html', null, h('head', null, <Tags href={href} />, <Pixel />), <body />);
  const { render, stream, results } = setUp();
  for (const href of ['/a', '/a', '/b', '/b']) await stream(page(href));
  render(page('/b'));
  expect(results('Tags')).toEqual(['miss', 'hit', 'miss', 'hit', 'hit']);
});

test('React’s own renderer, called inside a cached component, sees no marker', () => {
  const Theme = createContext({ name: () => 'plain' });
  const Inner = cached(() => <b>{useContext(Theme).name()}</b>, { name: 'Inner' });
  const Raw = jest.fn(() => <p title={ReactServer.renderToStaticMarkup(<Inner />)} />);
  const Outer = cached(Raw, { name: 'Outer' });
  const { render, results } = setUp();
  render(<Outer />);
  render(<Outer />);
  expect(results()).toEqual(['miss', 'hit']);
  expect(Raw).toHaveBeenCalledTimes(3);
});

test('a render that throws stores nothing, throws the same, and leaves no context behind', () => {
  const Theme = createContext('light');
  const error = new Error('broken');
  const Themed = cached(
    () => {
      if (useContext(Theme) === 'dark') throw error;
      return <p>{useContext(Theme)}</p>;
    },
    { name: 'Themed' },
  );
  const { cache, render } = setUp();
  const page = h(Theme.Provider, { value: 'dark' }, <Field />, <Themed />);
  expect(() => renderToString(page, { cache })).toThrow(error);
  expect(cache.stats().entries).toBe(0);
  expect(render(<Themed />)).toBe('<p>light</p>');
});

testOnReact19From(3)(
  'an outside ViewTransition gives its attributes to the real elements',
  async () => {
    const Parts = cached(() => [<img key="a" src="/a.png" alt=">" />, 'text', <Title key="b" />], {
      name: 'Parts',
    });
    const { render, stream, results } = setUp();
    const page = h(React.ViewTransition, { name: 'hero' }, <Parts />);
    expect(await stream(page)).toContain('vt-name="hero_1"');
    await stream(page);
    render(page);
    expect(results()).toEqual(['miss', 'hit', 'hit']);
  },
);

test('turned off, the cache does and reports nothing', () => {
  const { cache, render, results } = setUp({ enabled: false });
  render(<Field />);
  expect(results()).toEqual([]);
  cache.enable(true);
  render(<Field />);
  render(<Field />);
  expect(results()).toEqual(['miss', 'hit']);
});

test('a React that fails the probe turns component caching off, and warns once', () => {
  const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
  // The second copy of React's renderer warns when it meets the first one's context.
  jest.spyOn(console, 'error').mockImplementation(() => {});
  jest.isolateModules(() => {
    // Stands for a React whose hooks have moved: the tracer is told of no context and no id.
    jest.doMock('../../src/components/internals/react', () => ({
      ...jest.requireActual('../../src/components/internals/react'),
      hookDispatcher: () => ({}),
    }));
    const server = require('@ssr-cache/core/server');
    const Cached = require('@ssr-cache/core/react').cached(Title, { name: 'Title' });
    const { cache, events } = setUp();
    const pages = [1, 2].map(() => server.renderToString(<Cached />, { cache }));
    expect(pages).toEqual(['<h2>default</h2>', '<h2>default</h2>']);
    expect(events).toEqual([]);
  });
  jest.dontMock('../../src/components/internals/react');
  const warnings = warn.mock.calls.filter(([text]) => text.includes('Components are rendered'));
  expect(warnings).toEqual([[expect.stringContaining('probe')]]);
});
