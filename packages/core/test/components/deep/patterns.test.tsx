import { Children, createContext, useId } from 'react';
import { Body, deepCard, times, useVisitor } from '../support/deep';
import { forbidConsole } from '../support/harness';

forbidConsole();

const VISITORS = ['ann', 'bob', 'ann', 'bob'];

/** A reader that hands `Child` the props that `propsFor` makes of the visitor. */
function bodiesWith(Child, propsFor) {
  const { visit } = deepCard(() => <Child {...propsFor(useVisitor())} />);
  return VISITORS.map((name) => visit(name));
}

describe('props', () => {
  const Shown = ({ value }) => <Body text={`${value.name} ${value[Symbol.for('name')]}`} />;

  test.each([
    ['objects', (name) => ({ name, sx: { margin: [1, { md: 2 }] } })],
    ['dictionaries', (name) => Object.assign(Object.create(null), { name })],
  ])('that are plain %s count by value', (_name, make) => {
    expect(bodiesWith(Shown, (name) => ({ value: make(name) }))).toEqual([1, 1, 0, 0]);
  });

  test.each([
    [0, -0],
    [1, '1'],
    [null, undefined],
    [new Date(1), new Date(2)],
    [
      { a: 1, b: 2 },
      { b: 2, a: 1 },
    ],
    [[1], [1, 1]],
  ])('tell %p from %p', (ofAnn, ofBob) => {
    const propsFor = (name) => ({ value: name === 'ann' ? ofAnn : ofBob });
    expect(bodiesWith(() => <Body />, propsFor)).toEqual([1, 1, 0, 0]);
  });

  const hide = (object, field, value) => Object.defineProperty(object, field, { value });
  test.each([
    ['a field that is not enumerable', {}, (name) => hide({}, 'name', name)],
    ['a symbol', {}, (name) => ({ [Symbol.for('name')]: name })],
    ['a field of an array', [], (name) => Object.assign([], { name })],
    [
      'a proxy',
      {},
      (name) => new Proxy({}, { get: (_, field) => (field === 'name' ? name : undefined) }),
    ],
    ['a prototype', {}, (name) => Object.create(hide({}, 'name', name))],
  ])('do not pass for a recorded look-alike with %s', (_name, plain, make) => {
    const { visit } = deepCard(() => {
      const name = useVisitor();
      return <Shown value={name === 'guest' ? plain : make(name)} />;
    });
    expect(['guest', 'guest', 'ann'].map((name) => visit(name))).toEqual([1, 0, 1]);
    visit('bob');
  });

  test('count as the same object or as two', () => {
    const Compares = ({ a, b }) => <Body text={String(a === b)} />;
    const propsFor = (name, a = {}) => ({ a, b: name === 'ann' ? a : {} });
    expect(bodiesWith(Compares, propsFor)).toEqual([1, 1, 0, 0]);
    expect(bodiesWith(Compares, (name) => propsFor(name === 'ann' ? 'bob' : 'ann'))).toEqual([
      1, 1, 0, 0,
    ]);
  });

  test('that a component writes to keep it live', () => {
    const lists = [];
    const Collects = ({ list }) => list.push('seen') && <Body />;
    bodiesWith(Collects, () => ({ list: lists[lists.push([]) - 1] }));
    expect(new Set(lists.map(String))).toEqual(new Set(['seen']));
  });

  test('tell two components of one name apart', () => {
    const named = (text) =>
      function Same() {
        return <Body text={text} />;
      };
    const types = { ann: named('a'), bob: named('b') };
    const Renders = ({ as: Type }) => <Type />;
    expect(bodiesWith(Renders, (name) => ({ as: types[name] }))).toEqual([1, 1, 0, 0]);
  });
});

describe('functions', () => {
  test('that are handlers count by presence', () => {
    const Button = ({ onClick }) => (
      <p onClick={onClick}>
        <Body />
      </p>
    );
    expect(bodiesWith(Button, (name) => ({ onClick: () => name }))).toEqual([1, 0, 0, 0]);
  });

  let outside;
  const constant = () => outside;
  test.each([
    ['called', ({ onShow }) => onShow(), (name) => ({ onShow: () => name })],
    [
      'read',
      ({ onShow }) => onShow.label,
      (label) => ({ onShow: Object.assign(() => {}, { label }) }),
    ],
    [
      'called through a child',
      ({ children }) => children.props.onClick(),
      (name) => ({ children: <i onClick={() => name} /> }),
    ],
    [
      'the same but no component',
      ({ get }) => get(),
      (name) => (outside = name) && { get: constant },
    ],
  ])('that are %s keep their user live', (_name, textOf, propsFor) => {
    const User = (props) => <Body text={textOf(props)} />;
    expect(bodiesWith(User, propsFor)).toEqual([1, 1, 0, 0]);
  });
});

describe('live children', () => {
  const Name = () => <b id={useId()}>{useVisitor()}</b>;

  function callsOf(Wrapper) {
    const Counted = jest.fn(Wrapper);
    const { visit } = deepCard(() => (
      <Counted footer={<Name />}>
        <Body />
        <Name />
      </Counted>
    ));
    visit('ann');
    Counted.mockClear();
    visit('bob');
    // The other call is the oracle's.
    return Counted.mock.calls.length - 1;
  }

  test('let a wrapper be skipped around its live children', () => {
    function Wrapper({ children, footer }) {
      useId();
      return (
        <div style={{ top: 1 }} onClick={() => {}}>
          text <Body /> {children} text <footer>{footer}</footer>
        </div>
      );
    }
    expect(callsOf(Wrapper)).toBe(0);
  });

  const Group = createContext(undefined);
  test.each([
    ['provides a context', ({ children }) => <Group.Provider value="a">{children}</Group.Provider>],
    ['shows an id', ({ children }) => <div id={useId()}>{children}</div>],
    ['makes new elements', ({ children }) => Children.map(children, (child) => <child.type />)],
  ])('are not made where the wrapper %s', (_name, Wrapper) => {
    expect(callsOf(Wrapper)).toBe(1);
  });
});

describe('ids', () => {
  function bodiesAtPlaces(Caller) {
    const { visit, Card } = deepCard(() => useVisitor() && <Caller />);
    const page = (place) => () => [...times(place * 7, () => null), <Card key="card" />];
    return times(4, (place) => visit('ann', page(place)));
  }
  const hashOf = (id) => [...id].reduce((sum, letter) => sum + letter.charCodeAt(0), 0) % 5;

  test.each([
    ['shown', () => <Body text={`${useId()}-label`} />],
    ['unused', () => useId() && <Body />],
  ])('that are %s do not keep their caller live', (_name, Caller) => {
    const Counted = jest.fn(Caller);
    expect(bodiesAtPlaces(Counted).slice(1)).toEqual([0, 0, 0]);
  });

  test.each([
    ['hashed', (id) => hashOf(id)],
    ['shown and hashed', (id) => id + hashOf(id)],
    ['altered', (id) => id.replace(/\W|_/g, '')],
  ])('that are %s do', (_name, textOf) => {
    const Caller = () => (
      <p title={textOf(useId())}>
        <Body />
      </p>
    );
    expect(bodiesAtPlaces(Caller)).toHaveLength(4);
  });
});
