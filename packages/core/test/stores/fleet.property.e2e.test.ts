import fc from 'fast-check';
import { closeCaches, fleet, mapStore, member } from './support';

const TAGS = ['x', 'y', 'z'];
const WEIGHTS = {
  ...{ render: 10, begin: 6, finish: 6, read: 8, purge: 8, poll: 4, settle: 3 },
  ...{ evict: 2, restart: 2, clear: 1, wipe: 1 },
};
const step = fc.record({
  action: fc.oneof(
    ...Object.entries(WEIGHTS).map(([name, weight]) => ({ weight, arbitrary: fc.constant(name) })),
  ),
  who: fc.nat(2),
  tag: fc.constantFrom(...TAGS),
  pick: fc.nat(),
  ticks: fc.nat(150),
});

async function wait(ticks) {
  for (let n = 0; n < ticks; n++) await null;
}

/** Calls take effect, and are answered, after delays that shuffle those of different processes. */
function jittery(store, delays) {
  let calls = 0;
  const delay = () => wait(delays[calls++ % delays.length]);
  const slow =
    (method) =>
    async (...args) => {
      await delay();
      const result = await store[method](...args);
      await delay();
      return result;
    };
  return { get: slow('get'), set: slow('set'), add: slow('add') };
}

test('whatever the races and losses, nothing older than a finished purge is left', async () => {
  let hits = 0;
  const run = async (steps, delays) => {
    const inner = mapStore();
    const store = jittery(inner, delays);
    const members = await fleet(store, 3);
    const database = { x: 0, y: 0, z: 0 };
    const renders = [];
    const work = [];

    async function check() {
      await Promise.all(work.splice(0));
      for (const each of members) await each.flush();
      for (const each of members) await each.poll();
      for (const each of members) {
        for (const tag of TAGS) {
          const found = await each.get(tag);
          if (found === undefined) continue;
          hits += 1;
          expect(found).toBe(database[tag]);
        }
      }
    }

    for (const { action, who, tag, pick, ticks } of steps) {
      const self = members[who];
      const keys = [...inner.items.keys()];
      if (action === 'purge' || action === 'clear') database[tag] += 1;
      const actions = {
        render: () => self.begin(tag, database[tag], { tags: [tag] })(),
        begin: () => renders.push(self.begin(tag, database[tag], { tags: [tag] })),
        finish: () => renders.splice(pick % renders.length, 1)[0]?.(),
        read: () => work.push(self.get(tag)),
        purge: () => work.push(self.purge(tag)),
        clear: () => work.push(self.cache.clear()),
        poll: () => work.push(self.poll()),
        evict: () => inner.items.delete(keys[pick % keys.length]),
        wipe: () => inner.items.clear(),
        restart: () => (members[who] = member(store)).poll(),
        settle: check,
      };
      const result = actions[action]();
      if (action === 'settle' || action === 'restart') await result;
      await wait(ticks);
    }
    renders.forEach((finish) => finish());
    await check();
    await closeCaches();
  };

  const steps = fc.array(step, { minLength: 20, maxLength: 40 });
  const delays = fc.array(fc.oneof(fc.nat(10), fc.nat(300)), { minLength: 7, maxLength: 23 });
  const numRuns = Number(process.env.PROPERTY_RUNS ?? 150);
  await fc.assert(fc.asyncProperty(steps, delays, run), { seed: 6, numRuns });
  expect(hits).toBeGreaterThan(numRuns);
}, 600_000);
