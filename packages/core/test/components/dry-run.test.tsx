// In a dry run each component is rendered, and the cache says what it would have done.
import { engineOf } from '@ssr-cache/core/adapter';
import { cached, live } from '@ssr-cache/core/react';
import { Body, deepCard, times, useVisitor } from './support/deep';
import { forbidConsole, setUp } from './support/harness';

forbidConsole();

const DRY = { dryRun: true, verify: 0.001 };
const meterOf = (cache, name = 'Card') => engineOf(cache).reporter.meter('component', name);
const outcomesOf = (events) =>
  events.map(({ type, reason }) => (type === 'bypass' ? reason : type));

test('what would have been a hit is rendered, in a string and in a stream', async () => {
  const Counted = jest.fn(({ name }) => <p>{name}</p>);
  const Card = cached(Counted, { name: 'Card' });
  const { cache, callsIn, stream, take } = setUp(DRY);
  expect(times(20, () => callsIn(<Card name="Hat" />, Counted))).toEqual(Array(20).fill(1));
  await stream(<Card name="Hat" />);
  expect(outcomesOf(take())).toEqual(['miss', ...Array(20).fill('dry-run')]);
  expect(meterOf(cache).forecast).toMatchObject({ agreed: 20, differed: 0 });
});

test.each([1, 12])(
  'a difference after %i renders is quoted once, and replaces the entry',
  (renders) => {
    let currency = 'EUR';
    const Card = cached(() => <p title={currency}>Hat</p>, { name: 'Card' });
    const { cache, render, take } = setUp(DRY);
    times(renders, () => render(<Card />));
    take();
    currency = 'USD';
    times(3, () => render(<Card />));
    const events = take();
    expect(outcomesOf(events)).toEqual(['dry-run', 'mismatch', 'dry-run', 'dry-run']);
    expect(events[1].reason).toMatch(/stored .*EUR.* rendered .*USD/);
    expect(meterOf(cache).mismatchPlaces).toEqual([
      expect.stringContaining('title attribute of p'),
    ]);
    expect(meterOf(cache).forecast).toMatchObject({ differed: 3, settled: 1 });
  },
);

test('a template is compared with this render’s values', () => {
  const Card = cached(({ name }) => <p>{name}</p>, { name: 'Card', templateProps: ['name'] });
  const { cache, render } = setUp(DRY);
  for (const name of ['Hat', 'Cap', '<b>']) render(<Card name={name} />);
  expect(meterOf(cache).forecast).toMatchObject({ agreed: 2, differed: 0 });
});

test('inner components count just where they would in a real run', () => {
  const Stock = live(() => <i>in stock</i>);
  const Price = cached(({ value }) => <b>{value}</b>, { name: 'Price' });
  const Offer = cached(
    () => (
      <p>
        Offer <Stock />
      </p>
    ),
    { name: 'Offer' },
  );
  const Badge = cached(() => <u>New</u>, { name: 'Badge' });
  const Card = cached(
    ({ id, children }) => (
      <div id={id}>
        <Price value={1} />
        <Offer />
        {children}
      </div>
    ),
    {
      name: 'Card',
      slots: ['children'],
    },
  );
  const [real, dry] = [{}, { dryRun: true }].map((options) => {
    const { cache, render } = setUp(options);
    times(30, (index) =>
      render(
        <Card id={`card-${index % 2}`}>
          <Badge />
        </Card>,
      ),
    );
    return engineOf(cache)
      .reporter.meters()
      .map((meter) => [meter.name, meter.hitCount, meter.misses, meter.mismatches]);
  });
  expect(real).toContainEqual(['Card', 28, 2, 0]);
  expect(dry).toEqual(real);
});

describe('under deep', () => {
  const VISITORS = times(40, (index) => ['ann', 'bob', 'eve'][index % 3]);

  test('it would hit when a real run does, and renders all', () => {
    const Plan = () => <Body text={useVisitor() === 'ann' ? 'gold' : 'free'} />;
    const [real, dry] = [{ verify: 0.001 }, DRY].map((options) => deepCard(Plan, options));
    for (const visitor of VISITORS) real.visit(visitor);
    expect(VISITORS.map((visitor) => dry.visit(visitor))).toEqual(VISITORS.map(() => 1));
    const outcomes = real.outcomes();
    expect(outcomes.at(-1)).toBe('hit');
    expect(dry.outcomes()).toEqual(outcomes.map((each) => (each === 'hit' ? 'dry-run' : each)));
    expect(meterOf(dry.cache).forecast).toMatchObject({
      agreed: meterOf(real.cache).hits,
      differed: 0,
    });
  });

  test('a difference beneath a reader is found', () => {
    let currency = 'EUR';
    const Price = () => <Body text={currency} />;
    const card = deepCard(() => (useVisitor() ? <Price /> : null), DRY);
    for (const visitor of VISITORS) card.visit(visitor);
    card.outcomes();
    currency = 'USD';
    for (const visitor of VISITORS.slice(0, 3)) card.visit(visitor);
    const outcomes = card.outcomes();
    expect(outcomes.filter((outcome) => outcome === 'mismatch')).toHaveLength(1);
    expect(outcomes.at(-1)).toBe('dry-run');
  });
});
