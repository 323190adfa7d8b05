import { setImmediate as nextTurn } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { ThemeProvider } from '@emotion/react';
import styled from '@emotion/styled';
import { Suspense } from 'react';
import { renderToString } from '@ssr-cache/core/server';
import { asVisitor, Body, deepCard, times, useVisitor } from '../support/deep';
import { forbidConsole } from '../support/harness';

forbidConsole();

const Reader = () => useVisitor() && <Body />;
const DEFAULTS = { verify: undefined };

describe('probation', () => {
  test('serves nothing until eight other requests have come out the same', () => {
    const { visit, outcomes } = deepCard(Reader, DEFAULTS);
    expect(times(11, () => visit('ann'))).toEqual([...times(9, () => 1), 0, 0]);
    expect(outcomes()).toEqual(['miss', ...times(8, () => 'probation'), 'hit', 'hit']);
  });

  test('is served once for a piece of code, and not for each entry', () => {
    const { visit, Card } = deepCard(Reader, DEFAULTS);
    times(9, () => visit('ann'));
    expect(times(2, () => visit('ann', () => <Card id={2} />))).toEqual([1, 0]);
  });

  test('counts requests, and not uses', () => {
    const { visit, Card } = deepCard(Reader, DEFAULTS);
    const page = () => times(20, (key) => <Card key={key} />);
    expect(times(10, () => visit('ann', page)).slice(-2)).toEqual([20, 0]);
  });

  test('is followed by verifications that find a variable which first differs later', () => {
    let current;
    const Leaky = () => <Body text={current} />;
    const { Card, cache, outcomes } = deepCard(() => useVisitor() && <Leaky />, DEFAULTS);
    for (let serial = 0; serial < 30; serial++) {
      current = serial < 12 ? 'ann' : 'bob';
      renderToString(asVisitor(current, <Card />), { cache });
    }
    expect(outcomes()).toContain('mismatch');
  });

  test.each([1, 8])('finds a module variable that first differs in request %i after it', (late) => {
    let current;
    const Leaky = () => <Body text={current} />;
    const { visit, outcomes } = deepCard(() => useVisitor() && <Leaky />, DEFAULTS);
    for (let serial = 0; serial < 20; serial++)
      visit((current = serial < late ? 'ann' : `${serial}`));
    expect(outcomes()).not.toContain('hit');
  });
});

test('an image in a picture is no mismatch, though a site does not know what lies around it', () => {
  const Image = () => [<img key="a" src="/a.png" alt="" />, <Body key="b" />];
  const Source = () => useVisitor() && <Image />;
  const { visit, outcomes } = deepCard(
    () => (
      <picture>
        <Source />
      </picture>
    ),
    DEFAULTS,
  );
  times(12, () => visit('ann'));
  expect(outcomes().at(-1)).toBe('hit');
});

test('sampled verification looks inside the sites', () => {
  let current = 'ann';
  const Leaky = () => <Body text={current} />;
  const { visit, take } = deepCard(() => useVisitor() && <Leaky />, { verify: 1 });
  times(12, () => visit('ann'));
  current = 'bob';
  visit('bob');
  expect(take().at(-1)).toMatchObject({
    type: 'mismatch',
    reason: expect.stringMatching(/ann.*bob/),
  });
});

describe('the budget', () => {
  test('lets a long page warm up by steps', () => {
    const { visit, outcomes, Card } = deepCard(Reader);
    const page = () => times(48, (id) => <Card key={id} id={id} />);
    const misses = times(16, () => {
      visit('ann', page);
      return outcomes().filter((outcome) => outcome === 'miss').length;
    });
    expect(misses[0]).toBe(2);
    expect(Math.max(...misses)).toBeLessThanOrEqual(6);
    expect(visit('ann', page)).toBe(0);
  });

  test('does not hold back a component that needs nothing of deep', () => {
    const { visit, Card } = deepCard(Body);
    const page = () => times(48, (id) => <Card key={id} text={id} />);
    expect(times(2, () => visit('ann', page))).toEqual([48, 0]);
  });

  test('is not used up for ever by an output that cannot be recorded', () => {
    const Throws = () => {
      throw new Error('only in the browser');
    };
    const { cache, outcomes, Card } = deepCard(() =>
      useVisitor() === 'ann' ? <Body /> : <Throws />,
    );
    const page = (name) =>
      asVisitor(
        name,
        <Suspense>
          <Card />
        </Suspense>,
      );
    for (const name of ['ann', ...times(12, () => 'bob')]) renderToString(page(name), { cache });
    expect(outcomes().slice(-4)).not.toContain('miss');
  });
});

test('an entry is booked again as it grows, and leaves nothing behind', async () => {
  const { visit, cache } = deepCard(() => <Body text={useVisitor()} />);
  const sizes = times(3, (serial) => visit(String(serial).repeat(5000)) && cache.stats().bytes);
  expect(sizes[2] - sizes[1]).toBeGreaterThan(10_000);
  expect(cache.stats().entries).toBe(1);
  await cache.invalidate({ components: ['Card'] });
  expect(cache.stats()).toMatchObject({ entries: 0, bytes: 0 });
});

test('no entry or fingerprint keeps an object of a request alive', async () => {
  setFlagsFromString('--expose-gc');
  const Box = styled.div(({ theme }) => ({ color: theme.colour }));
  const Shown = ({ user }) => (
    <Box>
      <Body text={user.name} />
    </Box>
  );
  const Card = () => {
    const { user, onBuy } = useVisitor();
    return <Shown user={user} onBuy={onBuy} />;
  };
  const harness = deepCard(Card);
  const references = [];
  const watched = (object) => references.push(new WeakRef(object)) && object;
  const serve = (name) => {
    const visitor = watched({ user: watched({ name }), onBuy: watched(() => visitor) });
    const theme = watched({ colour: 'red', ofRequest: name === 'eve' && watched(() => visitor) });
    const page = (
      <ThemeProvider theme={theme}>
        <harness.Card />
      </ThemeProvider>
    );
    renderToString(asVisitor(visitor, page), { cache: harness.cache });
  };
  ['ann', 'ann', 'bob', 'ann', 'eve'].forEach(serve);
  expect(harness.outcomes()).toContain('hit');

  // React itself holds on to its last render.
  renderToString(
    asVisitor(
      null,
      <ThemeProvider theme={{}}>
        <Box />
      </ThemeProvider>,
    ),
    { cache: harness.cache },
  );
  await nextTurn();
  runInNewContext('gc')();
  expect(references.filter((reference) => reference.deref())).toHaveLength(0);
});
