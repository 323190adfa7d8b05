// Components that read the clock, a random number or a module variable.
import { AsyncLocalStorage } from 'node:async_hooks';
import nodeCrypto from 'node:crypto';
import { Component, lazy } from 'react';
import { engineOf } from '@ssr-cache/core/adapter';
import { cached } from '@ssr-cache/core/react';
import { renderToString } from '@ssr-cache/core/server';
import { times } from './support/deep';
import { forbidConsole, setUp } from './support/harness';

forbidConsole();

const Stored = jest.fn(() => (
  <ul>
    {times(5, (key) => (
      <li key={key} />
    ))}
  </ul>
));
const causesIn = (cache, name = 'Card') =>
  [...engineOf(cache).reporter.meter('component', name).holes.values()].map(({ cause }) => cause);

const year = new Intl.DateTimeFormat('en', { year: 'numeric' });

const SOURCES = [
  ['Date.now()', 'clock', () => Date.now()],
  ['new Date()', 'clock', () => new Date()],
  ['Date()', 'clock', () => Date()],
  ['a date’s constructor', 'clock', () => new new Date(0).constructor()],
  ['performance.now()', 'clock', () => performance.now()],
  ['process.hrtime()', 'clock', () => process.hrtime()],
  ['process.hrtime.bigint()', 'clock', () => process.hrtime.bigint()],
  ['process.uptime()', 'clock', () => process.uptime()],
  ['Intl’s format()', 'clock', () => year.format()],
  ['Intl’s formatToParts()', 'clock', () => year.formatToParts()[0].value],
  ['Math.random()', 'random', () => Math.random()],
  ['crypto.randomUUID()', 'random', () => crypto.randomUUID()],
  ['crypto.getRandomValues()', 'random', () => crypto.getRandomValues(new Uint8Array(4))],
  ['Node’s randomUUID()', 'random', () => nodeCrypto.randomUUID()],
  ['Node’s randomBytes()', 'random', () => nodeCrypto.randomBytes(4).toString('hex')],
  ['Node’s randomInt()', 'random', () => nodeCrypto.randomInt(1000)],
];

describe.each([
  ['all props', {}],
  ['a key', { key: () => 1 }],
  ['a template', { templateProps: ['title'] }],
  ['deep', { deep: true }],
])('with %s', (_title, options) => {
  test.each(SOURCES)(
    'a reader of %s runs each time, and the rest is stored',
    (_name, cause, read) => {
      let shown;
      const Reader = () => <time>{(shown = String(read()))}</time>;
      const Card = cached(
        ({ title }) => (
          <div title={title}>
            <Reader />
            <Stored />
          </div>
        ),
        { name: 'Card', ...options },
      );
      const { cache } = setUp();
      renderToString(<Card title="a" />, { cache });
      shown = undefined;
      Stored.mockClear();
      const html = renderToString(<Card title="a" />, { cache });
      expect(html).toContain(`<time>${shown}</time><ul>`);
      expect(Stored).not.toHaveBeenCalled();
      expect(causesIn(cache)).toContain(cause);
    },
  );
});

test('so does a class, and a component that calls a function imported by name', () => {
  const { randomUUID } = nodeCrypto;
  class Tip extends Component {
    state = { tip: Math.random() };
    render = () => this.state.tip;
  }
  for (const Type of [Tip, () => randomUUID()]) {
    const Card = cached(Type, { name: 'Card' });
    const { cache } = setUp();
    expect(new Set(times(3, () => renderToString(<Card />, { cache }))).size).toBe(3);
  }
});

test('a date that is given is no read of the clock, and is still a Date', () => {
  class Day extends Date {}
  const Dates = jest.fn(({ at }) => {
    class Hour extends Date {}
    const copy = new Date(at);
    const checks = [at instanceof Date, at.constructor === Date, copy.constructor === Date];
    checks.push(new Day(0) instanceof Date, new Hour(0) instanceof Hour, Date.name === 'Date');
    return <p>{`${checks} ${year.format(copy)} ${Date.UTC(2020, 1)} ${Date.parse('2020')}`}</p>;
  });
  const Card = cached(Dates, { name: 'Card' });
  const { callsIn } = setUp();
  expect(times(2, () => callsIn(<Card at={new Date(5)} />, Dates))).toEqual([1, 0]);
});

test('the globals are the app’s own again after a render, also one that throws', () => {
  const globals = () => [
    ...[Date, Date.now, Date.prototype.constructor, Math.random, performance.now, process.hrtime],
    ...[
      crypto.randomUUID,
      Object.getOwnPropertyDescriptor(Intl.DateTimeFormat.prototype, 'format').get,
    ],
  ];
  const before = globals();
  let during;
  const Card = cached(
    ({ fails }) => {
      during = globals();
      if (fails) throw new Error('broken');
      return <p />;
    },
    { name: 'Card' },
  );
  const { cache } = setUp();
  renderToString(<Card />, { cache });
  expect(during.filter((each) => before.includes(each))).toEqual([]);
  expect(globals().filter((each) => !before.includes(each))).toEqual([]);
  expect(() => renderToString(<Card fails />, { cache })).toThrow('broken');
  expect(globals().filter((each) => !before.includes(each))).toEqual([]);
});

describe('where a framework’s Date.now asks an AsyncLocalStorage', () => {
  beforeEach(() => {
    const [storage, { now }] = [new AsyncLocalStorage(), Date];
    jest.spyOn(Date, 'now').mockImplementation(() => storage.getStore() ?? now());
  });

  test('the clock is blamed, and not the storage', () => {
    const Card = cached(() => <p>{Date.now()}</p>, { name: 'Card' });
    const { cache } = setUp({ profile: 1 });
    const Plain = () => <p>{Date.now()}</p>;
    renderToString(
      <div>
        <Card />
        <Plain />
      </div>,
      { cache },
    );
    expect(causesIn(cache)).toEqual(['clock']);
    expect(JSON.stringify(cache.profile())).toMatch(/^(?!.*async-storage).*clock/);
  });

  test('the cache’s own reads for an inner component make no hole', async () => {
    const Inner = cached(Stored, { name: 'Inner', ttl: '1m' });
    const Lazy = lazy(async () => ({ default: Stored }));
    const Outer = jest.fn(() => (
      <div>
        <Inner />
        <Lazy />
      </div>
    ));
    const Card = cached(Outer, { name: 'Card' });
    const { stream, callsIn } = setUp({ onEvent: () => Date.now() });
    await stream(<Card />);
    expect(callsIn(<Card />, Outer)).toBe(0);
  });
});

test('an inner component whose key reads the clock is looked up each time', () => {
  let now = 0;
  jest.spyOn(Date, 'now').mockImplementation(() => now);
  const Minute = cached(() => <b>{now}</b>, { name: 'Minute', key: () => Date.now() });
  const Card = cached(
    () => (
      <p>
        <Minute />
        <Stored />
      </p>
    ),
    { name: 'Card' },
  );
  const { callsIn } = setUp();
  expect([1, 2].map((time) => ((now = time), callsIn(<Card />, Stored)))).toEqual([1, 0]);
});

describe('verification under default options', () => {
  const DEFAULTS = { verify: undefined };

  test('spares the second render, and then comes ever more seldom', () => {
    const Card = cached(Stored, { name: 'Card' });
    const { callsIn, results } = setUp(DEFAULTS);
    const calls = times(200, () => callsIn(<Card />, Stored));
    const real = calls.flatMap((count, render) => (count > 0 ? [render] : []));
    expect(real).toEqual([0, 2, 3, 4, 5, 7, 9, 12, 16, 22, 30, 42, 58, 81, 113, 158]);
    expect(results()).toEqual(['miss', ...times(199, () => 'hit')]);
  });

  test('spares the second render of each entry, and takes one card of a list', () => {
    const Card = cached(Stored, { name: 'Card' });
    const list = (from) => times(20, (key) => <Card key={key} id={from + key} />);
    const { callsIn } = setUp(DEFAULTS);
    const calls = [0, 0, 100, 100, 0, 100].map((from) => callsIn(list(from), Stored));
    expect(calls).toEqual([20, 0, 20, 0, 1, 1]);
  });

  test.each([3, 4, 5, 6, 10])(
    'finds a module variable that differs in every %ith request',
    (period) => {
      let language;
      const Card = cached(() => <p lang={language} />, { name: 'Card' });
      const { render, results } = setUp(DEFAULTS);
      for (let request = 1; request <= 30; request++) {
        language = request % period === 0 ? 'de' : 'en';
        render(<Card />);
      }
      expect(results()).toContain('mismatch');
    },
  );

  test('finds one that only a late card of a list reads', () => {
    let visitor = 0;
    const Card = cached(({ id }) => <p>{id === 3 && visitor}</p>, { name: 'Card' });
    const { cache, results } = setUp(DEFAULTS);
    for (; visitor < 10; visitor++) {
      renderToString(
        times(4, (id) => <Card key={id} id={id} />),
        { cache },
      );
    }
    expect(results()).toContain('mismatch');
  });
});
