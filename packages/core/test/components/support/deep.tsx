import { createContext, useContext } from 'react';
import * as ReactServer from 'react-dom/server';
import { engineOf } from '@ssr-cache/core/adapter';
import { cached } from '@ssr-cache/core/react';
import { renderToString } from '@ssr-cache/core/server';
import { setUp } from './harness';

const Visitor = createContext(undefined);
Visitor.displayName = 'Visitor';

/** Makes a reader, as a store's hook does. */
export const useVisitor = () => useContext(Visitor).get();

export const asVisitor = (visitor, node) => (
  <Visitor.Provider value={{ get: () => visitor }}>{node}</Visitor.Provider>
);

/** How often `Body` has been rendered. */
export const seen = { bodies: 0 };

const Line = ({ text }) => <li>{text}</li>;

/** Large enough to be worth a site. */
export function Body({ text = 'stored' }) {
  seen.bodies += 1;
  return (
    <ul>
      <Line text={text} />
      <Line text="two" />
      <Line text="three" />
    </ul>
  );
}

/** `Component`, cached with `deep`. Each visit is checked against plain React. */
export function deepCard(Component, cacheOptions = {}, options = {}) {
  const Card = cached(Component, { name: 'Card', deep: true, ...options });
  const harness = setUp(cacheOptions);
  const { cache } = harness;
  return {
    ...harness,
    Card,
    /** Gives how many `Body` elements had to be rendered. */
    visit(visitor, makePage = () => <Card />) {
      const expected = ReactServer.renderToString(asVisitor(visitor, makePage()));
      seen.bodies = 0;
      expect(renderToString(asVisitor(visitor, makePage()), { cache })).toBe(expected);
      return seen.bodies;
    },
    /** The types of the events since the last call, and for a bypass its reason. */
    outcomes: (name = 'Card') =>
      harness.take(name).map(({ type, reason }) => (type === 'bypass' ? reason : type)),
    liveParts: () => [...engineOf(cache).reporter.meter('component', 'Card').holes.values()],
  };
}

export const times = (length, make) => Array.from({ length }, (_, index) => make(index));
