import { AsyncLocalStorage } from 'node:async_hooks';
import { Children, Component, createContext, memo, useContext, useState } from 'react';
import { addTags, createCache, skipCache } from '@ssr-cache/core';
import { cached, live } from '@ssr-cache/core/react';
import { Body, deepCard, times, useVisitor } from '../support/deep';
import { forbidConsole } from '../support/harness';

forbidConsole();

const Greeting = () => (
  <div>
    <h1>{useVisitor()}</h1>
    <Body />
  </div>
);
const Plan = () => <Body text={useVisitor() === 'ann' ? 'gold' : 'free'} />;

describe('the option', () => {
  test('is off by default: all beneath a reader is rendered, and that is no hit', () => {
    const { visit, outcomes } = deepCard(Plan, {}, { deep: undefined });
    expect([visit('ann'), visit('ann')]).toEqual([1, 1]);
    expect(outcomes()).toEqual(['miss', 'all-live']);
  });

  test.each([
    [undefined, 0],
    [false, 1],
  ])('of the cache is the default for a component that says %s', (deep, bodies) => {
    const { visit } = deepCard(Plan, { deep: true }, { deep });
    expect([visit('ann'), visit('ann')]).toEqual([1, bodies]);
  });

  test('must be a boolean', () => {
    expect(() => createCache({ deep: 1 })).toThrow(/deep.*true or false/);
    expect(() => cached(Plan, { name: 'Plan', deep: 'yes' })).toThrow(/Plan\.deep/);
  });
});

test('a reader runs once for each request, and each of its outputs has a variant', () => {
  const Counted = jest.fn(Plan);
  const { visit, outcomes, liveParts } = deepCard(Counted);
  expect(['ann', 'bob', 'eve', 'ann'].map((name) => visit(name))).toEqual([1, 1, 0, 0]);
  expect(Counted).toHaveBeenCalledTimes(2 * 4);
  expect(outcomes()).toEqual(['miss', 'miss', 'hit', 'hit']);
  expect(liveParts()).toMatchObject([{ cause: 'context', context: 'Visitor' }]);
});

const storage = new AsyncLocalStorage();

class ClassReader extends Component {
  render() {
    return <Body text={storage.getStore()} />;
  }
}

function Restarts() {
  const [isSet, set] = useState(false);
  if (!isSet) set(true);
  return <Body text={storage.getStore()} />;
}

test.each([
  ['a class', ClassReader],
  ['a memo', memo(() => <Body text={storage.getStore()} />)],
  ['a component that sets state', Restarts],
])('%s that reads an AsyncLocalStorage is a site', (_name, Reader) => {
  const { visit, outcomes } = deepCard(Reader);
  const bodies = ['ann', 'bob', 'ann', 'bob'].map((name) => storage.run(name, () => visit()));
  expect(bodies).toEqual([1, 1, 0, 0]);
  expect(outcomes()).toEqual(['miss', 'miss', 'hit', 'hit']);
});

describe('what seldom repeats', () => {
  test('becomes live, and the rest is still skipped', () => {
    const { visit } = deepCard(Greeting);
    const bodies = times(24, (serial) => visit(`visitor ${serial}`));
    expect(bodies.slice(0, 17)).toEqual(times(17, () => 1));
    expect(bodies.slice(17)).toEqual(times(7, () => 0));
  });

  test('is learnt for all entries of the component at once', () => {
    const { visit, Card } = deepCard(Greeting);
    times(18, (serial) => visit(serial, () => <Card id={1} />));
    expect(['ann', 'bob'].map((name) => visit(name, () => <Card id={2} />))).toEqual([1, 0]);
  });

  test('ends the recordings, if it is all that there is', () => {
    const { visit, outcomes } = deepCard(() => <Body text={useVisitor()} />);
    times(80, (serial) => visit(serial));
    expect(outcomes().slice(-20)).not.toContain('miss');
  });

  test('in a context makes readers', () => {
    const Click = createContext('');
    const Tracked = () => <Body text={useContext(Click).slice(0, 2)} />;
    const { visit, Card } = deepCard(() => useVisitor() && <Tracked />);
    const page = (serial) => () => (
      <Click.Provider value={`id ${serial}`}>
        <Card />
      </Click.Provider>
    );
    expect(times(50, (serial) => visit('ann', page(serial))).slice(-5)).toEqual([0, 0, 0, 0, 0]);
  });
});

describe('a site that speaks to the cache on a hit is left alone', () => {
  const Live = live(() => <Body />);
  const Inner = cached(() => <Body />, { name: 'Inner', key: () => null });
  const call = (Wrapper) => (Wrapper.render ?? Wrapper)({}, null);
  test.each([
    ['skipCache', () => skipCache('personal')],
    ['addTags', () => addTags('personal')],
    ['live()', () => call(Live)],
    ['cached()', () => call(Inner)],
  ])('with %s', (_name, speak) => {
    const { visit } = deepCard(() => {
      if (useVisitor() === 'eve') speak();
      return <Body />;
    });
    expect(['ann', 'bob', 'eve'].map((name) => visit(name))).toEqual([1, 0, 1]);
  });
});

test('live() and slots stay live beneath a reader, also in a later variant', () => {
  let outside;
  const Outside = () => <p>{outside}</p>;
  const Live = live(Outside);
  const Frame = ({ children }) => (
    <div>
      <Body text={useVisitor()} />
      <Live />
      <section>{children}</section>
    </div>
  );
  const { visit, Card } = deepCard(Frame, {}, { slots: ['children'] });
  const page = () => (
    <Card>
      <Outside />
    </Card>
  );
  const bodies = ['ann', 'bob', 'ann', 'bob'].map((name, serial) => {
    outside = serial;
    return visit(name, page);
  });
  expect(bodies).toEqual([1, 1, 0, 0]);
});

test('a provider in what a site returns is matched by its value', () => {
  const Tier = createContext('');
  const Shown = () => <Body text={useContext(Tier)} />;
  const { visit } = deepCard(() => (
    <Tier.Provider value={useVisitor()}>
      <Shown />
      <Greeting />
    </Tier.Provider>
  ));
  expect(['ann', 'bob', 'ann', 'bob'].map((name) => visit(name))).toEqual([2, 2, 0, 0]);
});

test('a part after a live one sees what that has written to a context', () => {
  const Tally = createContext(undefined);
  function Writer() {
    const tally = useContext(Tally);
    if (useVisitor() === 'eve') tally.count += 1;
    return null;
  }
  const Shown = () => <Body text={useContext(Tally).count} />;
  const { visit, Card } = deepCard(() => [<Writer key="a" />, <Shown key="b" />]);
  const page = () => (
    <Tally.Provider value={{ count: 0 }}>
      <Card />
    </Tally.Provider>
  );
  expect(['ann', 'bob', 'eve', 'bob'].map((name) => visit(name, page))).toEqual([1, 0, 1, 0]);
});

describe('an inner cached component', () => {
  const Inner = cached(({ id }) => <Body text={id} />, { name: 'Inner', tags: ({ id }) => [id] });
  const Box = ({ id }) => <Inner id={id} />;

  test('that a later variant covers gives the entry its tags', async () => {
    const { visit, cache } = deepCard(() => <Box id={useVisitor()} />);
    expect(['ann', 'bob', 'bob'].map((name) => visit(name))).toEqual([1, 1, 0]);
    await cache.invalidate({ tags: ['bob'] });
    expect(visit('bob')).toBe(1);
  });

  test('that no skipped element covers keeps its own entry', () => {
    const { visit, outcomes } = deepCard(() => <Inner id={useVisitor()} />);
    expect(times(3, () => visit('ann'))).toEqual([1, 1, 0]);
    expect(outcomes('Inner')).toEqual(['miss', 'hit']);
  });

  test('that has refused deep is not seen through', () => {
    let outside;
    const Leaky = () => <Body text={outside} />;
    const Careful = cached(() => useVisitor() && <Leaky />, { name: 'Careful', deep: false });
    const { visit } = deepCard(() => <div>{useVisitor() && <Careful />}</div>);
    for (outside of [1, 2, 3]) expect(visit('ann')).toBe(1);
  });
});

test('a stream that a site recorded serves a string', async () => {
  const { stream, visit, Card } = deepCard(Restarts);
  for (const name of ['ann', 'bob']) await storage.run(name, () => stream(<Card />));
  expect(storage.run('bob', () => visit())).toBe(0);
});

test('a slot stays live where only a later visitor makes the component look inside it', () => {
  let outside;
  const Outside = () => <Body text={outside} />;
  const Frame = ({ children }) => (
    <div>
      <Body />
      {useVisitor() === 'guest' ? null : Children.toArray(children)}
    </div>
  );
  const { visit, Card } = deepCard(Frame, {}, { slots: ['children'] });
  for (outside of ['guest', 'ann', 'bob', 'eve'])
    visit(outside, () => (
      <Card>
        <Outside />
      </Card>
    ));
  expect(
    visit('guest', () => (
      <Card>
        <Outside />
      </Card>
    )),
  ).toBe(0);
});

describe('a first visitor who is shown little does not spoil it for the others', () => {
  const Name = () => useVisitor();
  const readerWith = (little) => () => <div>{useVisitor() === 'guest' ? little : <Body />}</div>;
  const Nested = readerWith(null);
  test.each([
    ['nothing', () => (useVisitor() === 'guest' ? null : <Body />)],
    ['a spinner', readerWith(<p>Loading</p>)],
    ['a name', readerWith(<Name />)],
    [
      'nothing, further down',
      () => (
        <main>
          <Nested />
        </main>
      ),
    ],
  ])('%s', (_name, Component) => {
    const { visit } = deepCard(Component);
    times(60, () => visit('guest'));
    expect(times(40, () => visit('ann')).slice(-5)).toEqual([0, 0, 0, 0, 0]);
    visit('guest');
    expect(visit('ann')).toBe(0);
  });
});

test('stored text that begins with a newline gets no second one in a real pre', () => {
  const Text = () => '\nconst a = 1';
  const Code = () => <Text />;
  const { visit, outcomes } = deepCard(() => (
    <pre title={useVisitor()}>
      <Code />
    </pre>
  ));
  times(24, (serial) => visit(`visitor ${serial}`));
  expect(outcomes().at(-1)).toBe('hit');
});

test('a text that varies is not learnt anew by each component that hands it down', () => {
  const wrap =
    (Inner) =>
    ({ name }) => (
      <div>
        <Body />
        <Inner name={name} />
      </div>
    );
  const Deep = wrap(wrap(wrap(({ name }) => name)));
  const { visit } = deepCard(() => <Deep name={useVisitor()} />);
  expect(times(22, (serial) => visit(`visitor ${serial}`)).slice(-3)).toEqual([0, 0, 0]);
});

test('a rare hit does not keep a component keyed whose sites mostly skip nothing', () => {
  const Name = live(() => <b>name</b>);
  const Mixed = ({ isRare }) => (useVisitor() && isRare ? <Body /> : <Name />);
  const { Card, visit, outcomes } = deepCard(Mixed);
  const page = () => times(1000, (key) => <Card key={key} isRare={key === 0} />);
  const all = times(10, () => (visit('ann', page), outcomes()));
  expect(all[2]).toContain('hit');
  expect(all[9].filter((outcome) => outcome === 'unprofitable').length).toBeGreaterThan(900);
});
