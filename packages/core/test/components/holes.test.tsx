import * as React from 'react';
import * as ReactDOM from 'react-dom';
import * as ReactServer from 'react-dom/server';
import { skipCache } from '@ssr-cache/core';
import { engineOf } from '@ssr-cache/core/adapter';
import { cached, live } from '@ssr-cache/core/react';
import { renderToString } from '@ssr-cache/core/server';
import { forbidConsole, isReact19, setUp, testOnReact19 } from './support/harness';

const { Children, cloneElement, createContext, useContext, useId, useSyncExternalStore } = React;
forbidConsole();

/** Stands for whatever differs between requests and that the cache cannot see. */
let outside;

/** `Part` must follow `outside` on a hit, while its sibling must not run again. */
function expectHole(Part, cause, wrap = (node) => node) {
  const Sibling = jest.fn(() => <h1>stored</h1>);
  const Parent = cached(
    () => (
      <div>
        <Sibling />
        <Part />
      </div>
    ),
    { name: 'Parent' },
  );
  const { cache, results } = setUp();
  for (outside of ['ann', 'bob']) {
    const expected = ReactServer.renderToString(wrap(<Parent />));
    Sibling.mockClear();
    expect(renderToString(wrap(<Parent />), { cache })).toBe(expected);
  }
  expect(Sibling).not.toHaveBeenCalled();
  expect(results('Parent')).toEqual(['miss', 'hit']);
  const { holes } = engineOf(cache).reporter.meter('component', 'Parent');
  expect([...holes.values()].map((hole) => hole.cause)).toEqual([cause]);
}

const Outside = () => <p>{outside}</p>;

test('a live component', () => expectHole(live(Outside), 'live'));

test('Suspense', () =>
  expectHole(() => React.createElement(React.Suspense, null, <Outside />), 'suspense'));

test('a reader of an external store', () => {
  const read = () => outside;
  expectHole(() => useSyncExternalStore(() => {}, read, read), 'external-store');
});

test('a component that only asks whether it is hydrated is none', () => {
  const Hint = jest.fn(() => (
    <p>
      {String(
        useSyncExternalStore(
          () => {},
          () => true,
          () => false,
        ),
      )}
    </p>
  ));
  const Cached = cached(Hint, { name: 'Hint' });
  const { callsIn } = setUp();
  expect([callsIn(<Cached />, Hint), callsIn(<Cached />, Hint)]).toEqual([1, 0]);
});

test('a reader of a context that is not plain data', () => {
  const Session = createContext({ user: () => outside });
  expectHole(() => useContext(Session).user(), 'context');
});

test('a reader of a context that hides data', () => {
  const Session = createContext(new Proxy({}, { get: () => outside }));
  expectHole(() => useContext(Session).user, 'context');
});

test('a caller of skipCache', () => expectHole(() => skipCache('personal'), 'skip-cache'));

test('what lies very deep', () => {
  const Deep = ({ levels = 120 }) => (levels ? <Deep levels={levels - 1} /> : outside);
  expectHole(Deep, 'too-deep');
});

describe('a context that collects plain data', () => {
  const Assets = createContext(null);
  const Need = () => void useContext(Assets).push('/chart.js');
  const Scripts = () => <p>{useContext(Assets).join()}</p>;
  const provide = (node) => <Assets.Provider value={[]}>{node}</Assets.Provider>;
  const asIs = (node) => node;

  test.each([
    ['outside', provide, asIs],
    ['inside', asIs, provide],
  ])(
    'is followed when a slot first writes to it on a hit, with the provider %s',
    (_title, outer, inner) => {
      const Layout = cached(
        ({ children }) => inner(React.createElement('div', null, children, <Scripts />)),
        {
          name: 'Layout',
          slots: ['children'],
        },
      );
      const { cache, results } = setUp();
      const pages = [<br />, <Need />].map((child) =>
        renderToString(outer(<Layout>{child}</Layout>), { cache }),
      );
      expect(pages).toEqual(['<div><br/><p></p></div>', '<div><p>/chart.js</p></div>']);
      expect(results()).toEqual(['miss', 'hit']);
    },
  );

  test('makes a hole of a writer, although it is emptied before the render ends', () => {
    const Flush = () => useContext(Assets).splice(0).join();
    expectHole(Need, 'mutated-context', (node) =>
      provide(React.createElement('b', null, node, <Flush />)),
    );
  });
});

test('a class with componentWillMount', () => {
  class Legacy extends React.Component {
    UNSAFE_componentWillMount() {
      this.setState({ outside });
    }
    render() {
      return this.state.outside;
    }
  }
  expectHole(Legacy, 'legacy');
});

test('a component that changes a context’s value', () => {
  const Status = createContext(null);
  const statuses = [];
  const NotFound = () => {
    useContext(Status).code = 404;
    return null;
  };
  expectHole(NotFound, 'mutated-context', (node) => {
    statuses.push({});
    return <Status.Provider value={statuses.at(-1)}>{node}</Status.Provider>;
  });
  expect(statuses).toEqual(new Array(4).fill({ code: 404 }));
});

test('a provider of an object, with a hole beneath it', () => {
  const Counter = createContext(null);
  const Count = () => void useContext(Counter).next();
  const Total = live(() => `${outside} ${useContext(Counter).next()}`);
  const Part = () => {
    let count = 0;
    return (
      <Counter.Provider value={{ next: () => (count += 1) }}>
        <Count />
        <Total />
      </Counter.Provider>
    );
  };
  expectHole(Part, 'provider');
});

test.each([
  ['altered', () => <p id={useId().slice(1, -1)} />],
  [
    'both kept and altered',
    function Both() {
      const id = useId();
      return <p id={id} className={id.replace(/[:_«»]/g, '')} />;
    },
  ],
  [
    'both kept and put into a slug',
    function Slug() {
      const id = useId();
      return <p id={id} className={`${id} Red`.toLowerCase().replace(/[^a-z\d]+/g, '-')} />;
    },
  ],
])('an id that is %s', (_title, Part) =>
  expectHole(Part, 'id', (node) =>
    outside === 'ann' ? node : React.createElement('b', null, 'x', node),
  ),
);

test('an inner cached component that is keyed on the request context', () => {
  const Inner = cached(Outside, { name: 'Inner', key: (_props, context) => context.user });
  const Outer = cached(() => React.createElement('div', null, <Inner />), { name: 'Outer' });
  const { render, take } = setUp();
  for (outside of ['ann', 'bob', 'ann']) render(<Outer />, { context: { user: outside } });
  const hits = take().filter((event) => event.type === 'hit');
  expect(hits.map((event) => event.name)).toEqual(['Inner']);
});

test('an inner cached component that skips the cache', () =>
  expectHole(cached(Outside, { name: 'Inner', key: () => false }), 'nested'));

if (isReact19) {
  test.each([
    ['title', () => <title>t</title>],
    ['meta', () => <meta name="a" content="b" />],
    ['link', () => <link rel="stylesheet" href="/a.css" precedence="low" />],
    ['style', () => React.createElement('style', { href: 'a', precedence: 'low' }, 'p{}')],
    ['script', () => <script async src="/a.js" />],
  ])('a hoisted %s', (_tag, Part) => expectHole(Part, 'hoisted'));
}

testOnReact19('a call of a preload API', () =>
  expectHole(() => ReactDOM.preload(`/${outside}.css`, { as: 'style' }), 'preload'),
);

testOnReact19('a form with a function action', () =>
  expectHole(() => <form action={() => {}} />, 'form-action'),
);

testOnReact19('useActionState', () =>
  expectHole(() => React.useActionState(() => {}, outside)[0], 'action-state'),
);

test('options follow the select that is outside', () => {
  const Options = cached(() => ['a', 'b'].map((value) => <option key={value}>{value}</option>), {
    name: 'Options',
  });
  const { render, results } = setUp();
  for (const value of ['a', 'b']) {
    const html = render(React.createElement('select', { defaultValue: value }, <Options />));
    expect(html).toContain(`<option selected="">${value}`);
  }
  expect(results()).toEqual(['miss', 'bypass']);
});

test('a handler that is called while rendering is called each time', () => {
  const Seen = cached(({ onRender }) => <p>{onRender()}</p>, { name: 'Seen' });
  const { render, results } = setUp();
  for (const name of ['ann', 'bob']) render(<Seen onRender={() => name} />);
  expect(results()).toEqual(['miss', 'bypass']);
});

describe('slots', () => {
  const options = { name: 'Frame', slots: ['children'], key: () => 1 };

  test('are live, and their shape joins even a constant key', () => {
    const Frame = cached(
      ({ children }) => (
        <div>
          <hr />
          {children ? <p>{children}</p> : 'none'}
        </div>
      ),
      options,
    );
    const { render, results } = setUp();
    const contents = [<b>ann</b>, <i>bob</i>, null, 'ann', 'bob', [<b key="1" />], [<i key="2" />]];
    for (const content of contents) render(<Frame>{content}</Frame>);
    // React 18's development build reads the keys in a list, which is a look inside the slot.
    const list = !isReact19 && process.env.NODE_ENV !== 'production' ? 'bypass' : 'hit';
    expect(results()).toEqual(['miss', 'hit', 'miss', 'miss', 'miss', 'miss', list]);
  });

  test.each([
    ['reads', ({ children }) => <p>{children.props.title}</p>],
    ['clones', ({ children }) => <p>{cloneElement(children, { id: 'x' })}</p>],
    ['maps', ({ children }) => <p>{Children.map(children, (child) => child.props.title)}</p>],
  ])('stay right when the component %s them', (_title, Component) => {
    const Frame = cached(Component, options);
    const { render, results } = setUp();
    for (const title of ['ann', 'bob'])
      render(React.createElement(Frame, null, <b title={title} />));
    expect(results()).toEqual(['miss', 'bypass']);
  });
});

test('a tree that differs from the recording above a hole is rendered', () => {
  const Live = live(() => 'live');
  const List = cached(({ items }) => React.createElement('ul', null, items, <Live />), {
    name: 'List',
    key: () => 1,
    slots: [],
  });
  const { render, results } = setUp();
  render(<List items={[<li key="a">a</li>]} />);
  render(<List items={[<li key="b">b</li>, <li key="c">c</li>]} />);
  expect(results()).toEqual(['miss', 'hit']);
});

test('reactContexts turns a hole into a hit', () => {
  const I18n = createContext(null);
  const Label = jest.fn(() => <p>{useContext(I18n).translate('hat')}</p>);
  const Cached = cached(Label, { name: 'Label' });
  const select = (value) => value.language;
  const { cache, results } = setUp({ reactContexts: [{ context: I18n, name: 'i18n', select }] });
  for (const language of ['en', 'fr', 'en']) {
    const value = { language, translate: (word) => `${language}:${word}` };
    const page = React.createElement(I18n.Provider, { value }, <Cached />);
    expect(renderToString(page, { cache })).toBe(`<p>${language}:hat</p>`);
  }
  expect(results()).toEqual(['miss', 'miss', 'hit']);
  expect(Label).toHaveBeenCalledTimes(2);
});
