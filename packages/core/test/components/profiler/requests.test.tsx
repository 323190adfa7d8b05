import { renderToPipeableStream, renderToString } from '@ssr-cache/core/server';
import { inspector, ssrCache } from '@ssr-cache/express';
import express from 'express';
import { once } from 'node:events';
import { Registry } from 'prom-client';
import { Suspense } from 'react';
import { deferred, setUp } from '../support/harness';

// Only `spend` moves the two clocks, so every figure here is exact.
let now = 1_000_000;
const spend = (ms) => void (now += ms);
beforeEach(() => {
  jest.spyOn(performance, 'now').mockImplementation(() => now);
  jest.spyOn(Date, 'now').mockImplementation(() => now);
  jest.spyOn(console, 'warn').mockImplementation(() => {});
});
afterEach(() => jest.restoreAllMocks());

function Card({ id }) {
  spend(10);
  return <p>{id}</p>;
}

/** Visits four pages of an app, and gives the profile and the inspector's words. */
async function profileOf(handler, { before = () => {}, ...config } = {}) {
  const ssr = ssrCache({ profile: 1, registry: new Registry(), ...config });
  const app = express().use('/_cache', inspector(ssr.cache, { authorize: () => true }));
  app.use((_req, _res, next) => next(before()), ssr, handler);
  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  const get = async (path) =>
    (await fetch(`http://127.0.0.1:${server.address().port}${path}`)).text();
  try {
    for (let id = 0; id < 4; id++) await get(`/${id}`);
    const words = (await get('/_cache')).replace(/<[^>]*>/g, '').replace(/\s+/g, ' ');
    return { ...ssr.cache.profile(), words };
  } finally {
    server.close().closeAllConnections();
  }
}

const afterWaiting = (ms) => async (_req, res) => {
  await Promise.resolve(spend(ms));
  res.send(renderToString(<Card id={1} />));
};

test('a request that mostly waits is sent to cachedData and to a page rule', async () => {
  const { renderShare, advice, components, words } = await profileOf(afterWaiting(90));
  expect(renderShare).toBe(0.1);
  expect(advice).toMatch(/^90% of a request .* would save 10%\. .*cachedData.* a rule in `pages`/);
  expect(components[0]).toMatchObject({ name: 'Card', share: 1, savingShare: 1 });
  expect(words).toContain('Rendering is 10% of a request.');
  expect(words).toContain(advice.replaceAll('`', ''));
  expect(words).toMatch(/Saving, of request.*10 ms \(100%\) ?10%/);
});

test('a request under a rule is not sent to a rule', async () => {
  const { advice } = await profileOf(afterWaiting(90), { pages: [{ path: '/:id', ttl: '1m' }] });
  expect(advice).toContain('cachedData');
  expect(advice).not.toContain('rule');
});

test('where a component saves more than the wait takes, there is no other advice', async () => {
  const profile = await profileOf(afterWaiting(6));
  expect(profile.renderShare).toBe(10 / 16);
  expect(profile).not.toHaveProperty('advice');
});

test('where nothing waits and no component would pay, a page rule is left', async () => {
  const { advice } = await profileOf((req, res) => res.send(renderToString(<Card id={req.url} />)));
  expect(advice).toContain('a rule in `pages`');
  expect(advice).not.toContain('cachedData');
});

test('a request runs from its arrival to its answer, and may hold several renders', async () => {
  const handler = (_req, res) => {
    const html = renderToString(<Card id={1} />) + renderToString(<Card id={2} />);
    spend(30);
    res.send(html);
    renderToString(<Card id="email" />);
  };
  expect((await profileOf(handler, { before: () => spend(50) })).renderShare).toBe(0.2);
});

test('what a stream waits for is part of the request, and not of the render', async () => {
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
        setImmediate(() => data.resolve(spend(40)));
      },
    });
  };
  expect((await profileOf(handler)).renderShare).toBe(0.2);
});

test(`the profiler's own work is not taken for waiting`, async () => {
  // Only the profiler reads these: one as it walks the tree, and one as it makes keys.
  const slow = () => Object.defineProperty([0], 0, { get: () => spend(100), enumerable: true });
  const Page = () => <Card id={1} list={slow()} />;
  const start = now;
  const profile = await profileOf((_req, res) => res.send(renderToString(<Page />)));
  expect(now - start).toBeGreaterThan(800);
  expect(profile.renderShare).toBe(1);
});

test('without the middleware it says nothing of requests', () => {
  const { cache } = setUp({ profile: 1 });
  renderToString(<Card id={1} />, { cache });
  expect(Object.keys(cache.profile())).toEqual(['renders', 'renderMs', 'components']);
});
