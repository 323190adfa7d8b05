import { renderToPipeableStream, renderToString } from '@ssr-cache/core/server';
import { inspector, ssrCache } from '@ssr-cache/express';
import express from 'express';
import { once } from 'node:events';
import { PerformanceObserver } from 'node:perf_hooks';
import { Registry } from 'prom-client';
import { Suspense } from 'react';
import { deferred, setUp } from '../support/harness';

// Only these move the clocks, so every figure here is exact.
const clocks = { now: 0, idle: 0 };

function spend(ms) {
  clocks.now += ms;
}

function wait(ms) {
  clocks.now += ms;
  clocks.idle += ms;
}

beforeEach(() => {
  jest.spyOn(performance, 'now').mockImplementation(() => clocks.now);
  jest.spyOn(performance.nodeTiming, 'idleTime', 'get').mockImplementation(() => clocks.idle);
  // A real collection has no place on these clocks.
  jest.spyOn(PerformanceObserver.prototype, 'observe').mockImplementation(() => {});
  jest.spyOn(console, 'warn').mockImplementation(() => {});
});
afterEach(() => jest.restoreAllMocks());

function Card({ id }) {
  spend(10);
  return <p>{id}</p>;
}

/** Visits an app in rounds, and gives the profile and the inspector's words. */
async function profileOf(handler, { before = () => {}, clients = 1, rounds = 4, ...config } = {}) {
  const ssr = ssrCache({ profile: 1, registry: new Registry(), ...config });
  const app = express().use('/_cache', inspector(ssr.cache, { authorize: () => true }));
  app.use((_req, _res, next) => next(before()), ssr, handler);
  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  const get = async (path) =>
    (await fetch(`http://127.0.0.1:${server.address().port}${path}`)).text();
  try {
    for (let round = 0; round < rounds; round++) {
      await Promise.all(Array.from({ length: clients }, (_, id) => get(`/${round}-${id}`)));
    }
    const words = (await get('/_cache')).replace(/<[^>]*>/g, '').replace(/\s+/g, ' ');
    return { ...ssr.cache.profile(), words };
  } finally {
    server.close().closeAllConnections();
  }
}

const afterWaiting = (ms) => async (_req, res) => {
  await Promise.resolve(wait(ms));
  res.send(renderToString(<Card id={1} />));
};

test('a request that mostly waits is sent to cachedData and to a page rule', async () => {
  const { renderShare, advice, components, words } = await profileOf(afterWaiting(90));
  expect(renderShare).toBe(1);
  expect(advice).toMatch(/^A request waits 90 ms .*cachedData.* a rule in `pages`/);
  expect(components[0]).toMatchObject({ name: 'Card', share: 1, savingShare: 1 });
  expect(words).toContain(advice.replaceAll('`', ''));
  expect(words).toContain('too few samples to go by: 4 of the 30');
});

/** No request is rendered before all `clients` have come. */
function busyApp(clients) {
  const queue = [];
  return (_req, res) => {
    spend(30);
    if (queue.push(res) < clients) return;
    for (const each of queue.splice(0)) each.send(renderToString(<Card id={1} />));
  };
}

test('the share of rendering is one of CPU time', async () => {
  const { renderShare, words } = await profileOf(busyApp(1));
  expect(renderShare).toBe(0.25);
  expect(words).toContain('Rendering takes 25% of the CPU time.');
  expect(words).toMatch(/Saving, of all CPU.*10 ms \(100%\) ?25%/);
});

test('it does not move with the number of clients', async () => {
  const { renderShare } = await profileOf(busyApp(8), { clients: 8, rounds: 40 });
  expect(renderShare).toBeCloseTo(0.25, 1);
});

test('it does not move with the time between requests', async () => {
  expect((await profileOf(busyApp(1), { before: () => wait(1000) })).renderShare).toBe(0.25);
});

test('it counts the renders that are not sampled', async () => {
  const { renderShare, renders } = await profileOf(busyApp(1), { profile: 0.3, rounds: 100 });
  expect(renders).toBeLessThan(70);
  expect(renderShare).toBeCloseTo(0.25, 5);
});

test('an app that computes and never waits is not sent to cachedData', async () => {
  const { advice } = await profileOf(busyApp(8), { clients: 8, before: () => spend(200) });
  expect(advice).toContain('a rule in `pages`');
  expect(advice).not.toContain('cachedData');
});

test('a request under a rule is not sent to a rule', async () => {
  const { advice } = await profileOf(afterWaiting(90), { pages: [{ path: '/:id', ttl: '1m' }] });
  expect(advice).toContain('cachedData');
  expect(advice).not.toContain('rule');
});

test('where a component saves more than the wait takes, there is no other advice', async () => {
  expect(await profileOf(afterWaiting(6))).not.toHaveProperty('advice');
});

test('where nothing waits and no component would pay, a page rule is left', async () => {
  const { advice } = await profileOf((req, res) => res.send(renderToString(<Card id={req.url} />)));
  expect(advice).toContain('a rule in `pages`');
  expect(advice).not.toContain('cachedData');
});

test('a request may hold several renders, and earlier middleware counts too', async () => {
  const handler = (_req, res) => {
    const html = renderToString(<Card id={1} />) + renderToString(<Card id={2} />);
    spend(30);
    res.send(html);
  };
  const { renderShare } = await profileOf(handler, { before: () => spend(50), rounds: 40 });
  expect(renderShare).toBeCloseTo(0.2, 1);
});

test('what a stream waits for is a wait, and no part of the render', async () => {
  const handler = (_req, res) => {
    const data = deferred();
    const Late = () => <Card id={data.read()} />;
    const page = (
      <main>
        <Suspense>
          <Late />
        </Suspense>
      </main>
    );
    const stream = renderToPipeableStream(page, {
      onShellReady() {
        stream.pipe(res);
        setImmediate(() => data.resolve(wait(40)));
      },
    });
  };
  const { renderMs, advice } = await profileOf(handler);
  expect(renderMs).toBe(10);
  expect(advice).toMatch(/^A request waits 40 ms/);
});

test(`the profiler's own work is not taken for the app's`, async () => {
  // Only the profiler reads these: one as it walks the tree, and one as it makes keys.
  const slow = () => Object.defineProperty([0], 0, { get: () => spend(100), enumerable: true });
  const Page = () => <Card id={1} list={slow()} />;
  const start = clocks.now;
  const profile = await profileOf((_req, res) => res.send(renderToString(<Page />)));
  expect(clocks.now - start).toBeGreaterThan(800);
  expect(profile.renderShare).toBe(1);
});

test('without the middleware it says nothing of requests', () => {
  const { cache } = setUp({ profile: 1 });
  renderToString(<Card id={1} />, { cache });
  expect(Object.keys(cache.profile())).toEqual(['renders', 'renderMs', 'warning', 'components']);
});
