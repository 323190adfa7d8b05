// The renders' share does not depend on where V8 happens to collect garbage.
import { performance } from 'node:perf_hooks';
import { Collections } from '../../../src/profiler/collections';

afterEach(() => jest.restoreAllMocks());

test.each([
  ['in the render', 10, 80],
  ['after it', 90, 60],
])('60 ms of 80 are a render’s, with 20 more of a collection %s', (_where, startTime, renderMs) => {
  let now = 0;
  jest.spyOn(performance, 'now').mockImplementation(() => now);
  const collections = new Collections();
  collections.noteRender(0, renderMs);
  collections.noteCollection({ startTime, duration: 20 });
  now = 100;
  expect((renderMs / 100) * collections.correction).toBeCloseTo(60 / 80);
});
