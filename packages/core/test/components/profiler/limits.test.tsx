import { engineOf, runInScope } from '@ssr-cache/core/adapter';
import { renderToString } from '@ssr-cache/core/server';
import { inspect } from 'node:util';
import { createContext, useContext } from 'react';
import { isCollected } from '../../metrics/support';
import { setUp } from '../support/harness';

const Context = createContext(null);
const Card = ({ user }) => <p title={useContext(Context)?.token}>{user.name}</p>;
const stateOf = (cache) =>
  inspect(engineOf(cache).profiler, { depth: null, maxArrayLength: null, showHidden: true });

// Each bound is six standard deviations wide.
test.each([
  [0.25, 82],
  [0.5, 95],
  [1, 0],
])('profile: %d samples that share of the renders', (profile, bound) => {
  const { cache } = setUp({ profile });
  for (let n = 0; n < 1000; n++) renderToString(<p />, { cache });
  expect(Math.abs(cache.profile().renders - 1000 * profile)).toBeLessThanOrEqual(bound);
});

test('it does not lock on to one of two pages that take turns', () => {
  const { cache } = setUp({ profile: 0.5 });
  const [Even, Odd] = [() => <p />, () => <i />];
  for (let n = 0; n < 1000; n++) renderToString(n % 2 ? <Odd /> : <Even />, { cache });
  const uses = cache.profile().components.map(({ instances }) => instances);
  expect(uses).toHaveLength(2);
  for (const share of uses) expect(Math.abs(share - 0.5)).toBeLessThan(0.2);
});

test('it takes no number from an app that has seeded Math.random', () => {
  const { cache } = setUp({ profile: 0.5 });
  const random = jest.spyOn(Math, 'random');
  for (let n = 0; n < 20; n++) renderToString(<Card user={new URL('a:b')} />, { cache });
  const calls = random.mock.calls.length;
  random.mockRestore();
  expect(calls).toBe(0);
});

test('what watching a component costs is not taken for its time', () => {
  let now = 0;
  const clock = jest.spyOn(performance, 'now').mockImplementation(() => now);
  // The clock is replaced only while a component is watched.
  const RealDate = Date;
  const Slowed = () => void (now += Date === RealDate ? 2 : 6);
  const renderMs = [1, 0.25].map((profile) => {
    const { cache } = setUp({ profile });
    for (let n = 0; n < 400; n++) renderToString(<Slowed />, { cache });
    return cache.profile().components[0].renderMs;
  });
  clock.mockRestore();
  expect(renderMs).toEqual([6, expect.closeTo(2, 1)]);
});

test('with too few samples it says so', () => {
  const { cache } = setUp({ profile: 1 });
  for (let n = 0; n < 29; n++) renderToString(<p />, { cache });
  expect(cache.profile().warning).toMatch(/too few samples.* 29 of the 30/);
  renderToString(<p />, { cache });
  expect(cache.profile()).not.toHaveProperty('warning');
});

test('the renders of one request are sampled together', () => {
  const { cache } = setUp({ profile: 0.25 });
  const serve = () => renderToString(<p />) + renderToString(<Card user={{}} />);
  const added = new Set();
  for (let sequence = 1; sequence <= 100; sequence++) {
    const before = cache.profile().renders;
    runInScope({ engine: engineOf(cache), sequence }, serve);
    added.add(cache.profile().renders - before);
  }
  expect(added).toEqual(new Set([0, 2]));
});

test('when it is off, there is no profiler and no clock is read', () => {
  const { cache } = setUp();
  renderToString(<p />, { cache });
  const clock = jest.spyOn(performance, 'now');
  renderToString(<Card user={{}} />, { cache });
  const ours = clock.mock.calls.length;
  require('react-dom/server').renderToString(<Card user={{}} />);
  expect(clock.mock.calls.length).toBe(2 * ours);
  clock.mockRestore();
  expect(engineOf(cache).profiler).toBeUndefined();
});

test('props and contexts are neither kept nor copied', async () => {
  const { cache } = setUp({ profile: 1 });
  function renderOnce() {
    const user = { name: 'secret-name', token: 'secret-token' };
    const Inline = () => <Card user={user} />;
    renderToString(
      <Context.Provider value={user}>
        <Inline />
      </Context.Provider>,
      { cache },
    );
    return new WeakRef(user);
  }
  const user = renderOnce();
  // React's development build holds on to the last tree.
  renderToString(<Card user={{}} />, { cache });
  expect(await isCollected(user)).toBe(true);
  expect(stateOf(cache)).toContain('Card');
  expect(stateOf(cache)).not.toContain('secret');
});

test('its memory does not grow with new props and new components', () => {
  const { cache } = setUp({ profile: 1 });
  function sizeAfter(rounds) {
    for (let round = 0; round < rounds; round++) {
      const cards = Array.from({ length: 100 }, (_, key) => {
        const Inline = () => null;
        return [<Inline key="i" />, <Card key={key} user={{ name: Math.random() }} />];
      });
      renderToString(cards, { cache });
    }
    return stateOf(cache).length;
  }
  const early = sizeAfter(6);
  expect(sizeAfter(60)).toBeLessThan(early * 1.2);
  expect(cache.profile().components).toHaveLength(300);
  expect(cache.profile().components.map(({ name }) => name)).toContain('Card');
});

test('a tree past the depth limit is rendered whole', () => {
  const Deep = ({ depth }) => (depth > 0 ? <Deep depth={depth - 1} /> : 'end');
  const { render, cache, results } = setUp({ profile: 1 });
  expect(render(<Deep depth={450} />)).toBe('end');
  expect([cache.profile().renders, results()]).toEqual([1, []]);
});
