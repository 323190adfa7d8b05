import { expectSamePages, runWithOracle } from '../support/other-process';

const SEED = process.env.SEED ?? '1';
const RUNS = process.env.RUNS ?? '60';

test('random trees with readers, live children and libraries have React’s HTML and CSS', async () => {
  const { ours, oracle } = await runWithOracle('visit-trees.jsx', SEED, RUNS);
  const { trees, calls } = ours.result;
  expect(trees).toHaveLength(Number(RUNS));
  for (const [index, { spec, pages, events }] of trees.entries()) {
    expectSamePages(pages, oracle.result.trees[index].pages, spec);
    const faults = events.filter((event) => /^(error|mismatch)/.test(event));
    expect({ spec, faults }).toEqual({ spec, faults: [] });
  }
  expect(calls).toBeLessThan(0.85 * oracle.result.calls);
}, 600_000);
