// Components that tell an object or a handler from an equal one.
import { Component, createContext, memo, Suspense, useContext } from 'react';
import { transformSync } from 'esbuild';
import { cached, live } from '@ssr-cache/core/react';
import { comparesProp } from '../../src/components/record/comparisons';
import { asVisitor, times, useVisitor } from './support/deep';
import { forbidConsole, setUp } from './support/harness';

forbidConsole();

const Rows = jest.fn(({ marks }) => (
  <ul>
    {times(8, (key) => (
      <li key={key}>{marks}</li>
    ))}
  </ul>
));
const marksOf = (seats, selected) => seats.map((seat) => (seat === selected ? 'x' : '-')).join('');
const equalSeats = (length = 2) => times(length, () => ({ price: 10 }));

/** Each choice is right from the first, and a hit when it comes again with new objects. */
function expectEachChoiceStored(pageFor, choices = [0, 1, -1]) {
  const { callsIn } = setUp();
  const visit = () => choices.map((choice) => callsIn(pageFor(choice), Rows));
  expect(visit()).not.toContain(0);
  expect(visit()).toEqual(choices.map(() => 0));
}

const pick = (seats, choice) => seats[choice] ?? { ...seats[0] };

describe.each([
  ['all props', {}],
  ['keyProps', { keyProps: ['hall', 'order.seat'] }],
  ['a template', { templateProps: ['order.title'] }],
  ['deep', { deep: true }],
])('aliases with %s', (_title, options) => {
  const SHAPES = {
    'an array': [(seats) => ({ rows: [{ seats }] }), (hall) => hall.rows[0].seats],
    'a Set': [(seats) => new Set(seats), (hall) => [...hall]],
    'a Map': [(seats) => new Map(seats.entries()), (hall) => [...hall.values()]],
  };

  test.each(Object.entries(SHAPES))('in %s', (_shape, [pack, unpack]) => {
    function Plan({ hall, order }) {
      return (
        <div title={order.title}>
          <Rows marks={marksOf(unpack(hall), order.seat)} />
        </div>
      );
    }
    const Card = cached(Plan, { name: 'Card', ...options });
    expectEachChoiceStored((choice) => {
      const seats = equalSeats();
      return <Card hall={pack(seats)} order={{ title: 'Yours', seat: pick(seats, choice) }} />;
    });
  });
});

test('an alias of an object that holds a template value', () => {
  const Card = cached(
    ({ seat, selected }) => (
      <p title={seat.name}>
        <Rows marks={marksOf([seat], selected)} />
      </p>
    ),
    {
      name: 'Card',
      templateProps: ['seat.name'],
    },
  );
  const { render } = setUp();
  jest.spyOn(console, 'warn').mockImplementation(() => {});
  const seat = { name: 'A1' };
  for (const selected of [{ ...seat }, seat, { ...seat }, seat])
    render(<Card seat={seat} selected={selected} />);
});

test.each([300, 3000])('an alias into %i seats that many components share', (length) => {
  const Card = cached(({ seats, selected }) => <Rows marks={seats.indexOf(selected)} />, {
    name: 'Card',
  });
  expectEachChoiceStored(
    (choice) => {
      const seats = equalSeats(length);
      return [choice, choice + 10].map((at) => (
        <Card key={at} seats={seats} selected={pick(seats, at)} />
      ));
    },
    [0, 1, 250],
  );
});

test('an alias inside a large value that many components share', () => {
  const Card = cached(({ hall }) => <Rows marks={hall.seats.indexOf(hall.selected)} />, {
    name: 'Card',
  });
  expectEachChoiceStored((choice) => {
    const seats = equalSeats(300);
    const hall = { seats, selected: pick(seats, choice) };
    return times(3, (key) => <Card key={key} hall={hall} />);
  });
});

describe('aliases and contexts', () => {
  const [Seats, Selected] = [createContext(), createContext()];
  const provide = (seats, selected, node) => (
    <Seats.Provider value={{ seats, selected }}>
      <Selected.Provider value={selected}>{node}</Selected.Provider>
    </Seats.Provider>
  );
  const PLANS = {
    'a prop and a context': ({ seats }) => <Rows marks={marksOf(seats, useContext(Selected))} />,
    'two contexts': () => <Rows marks={marksOf(useContext(Seats).seats, useContext(Selected))} />,
    'one context': () => (
      <Rows marks={marksOf(useContext(Seats).seats, useContext(Seats).selected)} />
    ),
  };

  describe.each(Object.entries(PLANS))('%s', (title, Plan) => {
    const propsOf = (seats) => (title.includes('prop') ? { seats } : {});

    test.each([2, 300])('with %i seats', (length) => {
      const Card = cached(Plan, { name: 'Card' });
      expectEachChoiceStored((choice) => {
        const seats = equalSeats(length);
        return provide(seats, pick(seats, choice), <Card {...propsOf(seats)} />);
      });
    });

    test('beneath a reader, under deep', () => {
      const Card = cached(() => <Plan {...propsOf(useVisitor())} />, { name: 'Card', deep: true });
      expectEachChoiceStored((choice) => {
        const seats = equalSeats();
        return asVisitor(seats, provide(seats, pick(seats, choice), <Card />));
      });
    });
  });

  test('a key stands for the props, but not for which of them a context holds', () => {
    const Seat = ({ seat }) => <Rows marks={marksOf([seat], useContext(Selected))} />;
    const Card = cached(Seat, { name: 'Card', key: ({ seat }) => seat.price });
    expectEachChoiceStored(
      (choice) => {
        const seats = equalSeats();
        return provide(seats, seats[choice], <Card seat={seats[0]} />);
      },
      [0, 1],
    );
  });
});

describe.each([
  ['all props', {}],
  ['a key', { key: () => 1 }],
  ['a template', { templateProps: ['title'] }],
  ['deep', { deep: true }],
])('handlers with %s', (_title, options) => {
  const noop = () => {};
  const [cancel, buy] = times(2, (result) => () => result);
  const SPECIAL = new Set([noop, cancel]);
  const Button = ({ onClick }) => (
    <button disabled={onClick === noop} hidden={cancel === onClick} />
  );
  const Renamed = ({ action }) => <button disabled={SPECIAL.has(action)} />;
  class Classy extends Component {
    render = () => <button disabled={this.props.onClick !== cancel} />;
  }
  const [Memo, Live] = [memo(Button), live(Button)];
  const Inner = cached(Button, { name: 'Inner' });

  test.each([
    ['a child', (onClick) => <Button onClick={onClick} />],
    ['a child that has it under another name', (onClick) => <Renamed action={onClick} />],
    ['a class', (onClick) => <Classy onClick={onClick} />],
    ['a memo', (onClick) => <Memo onClick={onClick} />],
    ['a live part', (onClick) => <Live onClick={onClick} />],
    [
      'a part in Suspense',
      (onClick) => (
        <Suspense>
          <Button onClick={onClick} />
        </Suspense>
      ),
    ],
    ['an inner cached component', (onClick) => <Inner onClick={onClick} />],
  ])('are compared by %s as without the cache', (_who, partFor) => {
    const Card = cached(
      ({ onClick, title }) => (
        <div title={title}>
          {partFor(onClick)}
          <Rows />
        </div>
      ),
      { name: 'Card', ...options },
    );
    for (const handlers of [
      [noop, cancel, buy],
      [cancel, buy, noop],
    ]) {
      const { callsIn } = setUp();
      const visit = () => handlers.map((each) => callsIn(<Card title="a" onClick={each} />, Rows));
      visit();
      expect(visit()).toEqual([0, 0, 0]);
    }
  });
});

describe('a named handler that does nothing is told from others by any code', () => {
  function noop() {}
  const doesNothing = (handler) => handler === noop;
  const Button = ({ onClick }) => <Rows marks={String(doesNothing(onClick))} />;
  const handlerOf = (choice) => (choice === 0 ? noop : () => choice);

  test('in the props', () => {
    const Card = cached(Button, { name: 'Card' });
    expectEachChoiceStored((choice) => <Card onClick={handlerOf(choice)} />, [0, 1]);
  });

  test.each([[[0, 1]], [[1, 0]]])('beneath a reader, in the order %j', (choices) => {
    const Card = cached(() => <Button onClick={useVisitor()} />, { name: 'Card', deep: true });
    expectEachChoiceStored((choice) => asVisitor(handlerOf(choice), <Card />), choices);
  });
});

test('a slot is compared as without the cache', () => {
  const NONE = <i />;
  const Title = ({ children }) => <h2 hidden={children === NONE}>{children}</h2>;
  const Card = cached(
    ({ children }) => (
      <div>
        <Title>{children}</Title>
        <Rows />
      </div>
    ),
    { name: 'Card', slots: ['children'] },
  );
  const { callsIn } = setUp();
  expect([NONE, <b />, NONE].map((slot) => callsIn(<Card>{slot}</Card>, Rows))).toEqual([1, 0, 0]);
});

test.each([
  [true, '({ onClick }) => onClick !== other'],
  [true, '({ onClick = other }) => other == onClick'],
  [true, '(props) => props.onClick === other'],
  [true, '(props) => { const run = props.onClick; return [run, run === other]; }'],
  [true, '({ onClick, list }) => list.find((each) => each.run === onClick)'],
  [true, '({ onClick }) => Object.is(other, onClick)'],
  [true, '({ onClick }) => labels.get(onClick)'],
  [true, '({ onClick }) => { switch (onClick) { case other: return 1; case third: return 2; } }'],
  [false, '({ onClick }) => h("a", { onClick, role: onClick ? "button" : null })'],
  [false, '({ onClick }) => [onClick !== undefined, null == onClick, typeof onClick === kind]'],
  [false, '({ onClick }) => onClick?.(a === b)'],
  [false, '({ onClick }) => { const tip = onClick.tip; return h(tip === other, tip); }'],
  [false, '({ onClick, tabs }) => h("a", { onClick }, tabs.map((tab) => tab === active))'],
])('finding a comparison gives %s for %s, minified or not', (expected, source) => {
  for (const minify of [false, true]) {
    const { code } = transformSync(`make(${source})`, { minify, target: 'es2019' });
    const make = jest.fn();
    new Function('make', code)(make);
    expect(comparesProp(make.mock.calls[0][0], 'onClick')).toBe(expected);
  }
});

test('a minifier’s second use of a name is no comparison', () => {
  const component = new Function(
    'return ({onClick:e,tabs:t})=>h("a",{onClick:e},t.map(e=>e===n))',
  )();
  expect(comparesProp(component, 'onClick')).toBe(false);
});
