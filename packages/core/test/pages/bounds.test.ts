import { once } from 'node:events';
import { connect } from 'node:net';
import { Readable } from 'node:stream';
import * as encodings from '../../src/pages/http/encodings';
import * as limits from '../../src/pages/limits';
import { afterTest, counting, gate, html, LONG_TEXT, startSite, stopClock, until } from './support';

jest.mock('../../src/pages/http/encodings', () => {
  const real = jest.requireActual('../../src/pages/http/encodings');
  return { ...real, encode: jest.fn(real.encode) };
});
jest.mock('../../src/pages/limits', () => ({
  ...jest.requireActual('../../src/pages/limits'),
  MAX_WAIT_MS: 1000,
}));

const MIB = 1024 * 1024;
const times = (length, make) => Promise.all(Array.from({ length }, (_, index) => make(index)));

/** A client that has asked for a page and reads nothing. */
function idleClient(site, path = '/') {
  const socket = connect(site.port, '127.0.0.1').on('error', () => {});
  socket.write(`GET ${path} HTTP/1.1\r\nHost: shop.test\r\n\r\n`);
  afterTest(() => socket.destroy());
  return socket;
}

test('the copies of unfinished answers share a budget, and the oldest give way', async () => {
  const { open, opened } = gate();
  const site = await startSite(
    (req, res) => {
      res.write(Buffer.alloc(req.url === '/small' ? 1 : 3 * MIB));
      void opened.then(() => res.end());
    },
    undefined,
    { maxBytes: limits.MIN_CAPTURE_BUDGET_BYTES },
  );
  const answers = [];
  for (const path of ['/1', '/2', '/3', '/4', '/small']) {
    answers.push(site.get(path));
    await until(() => site.renders === answers.length);
  }
  open();
  const sizes = (await Promise.all(answers)).map(({ bytes }) => bytes.length);
  expect(sizes).toEqual([3 * MIB, 3 * MIB, 3 * MIB, 3 * MIB, 1]);
  expect(site.reasons()).toEqual(['busy', 'busy']);
  expect(
    site.cache
      .entries()
      .map(({ path }) => path)
      .sort(),
  ).toEqual(['/3', '/4', '/small']);
});

test('a hit does not wait for compression that is stuck, and few run at once', async () => {
  const { open, opened } = gate();
  const { encode } = jest.requireActual('../../src/pages/http/encodings');
  encodings.encode.mockClear().mockImplementation((...args) => opened.then(() => encode(...args)));
  afterTest(() => encodings.encode.mockImplementation(encode));
  const site = await startSite(html(LONG_TEXT));
  const count = limits.MAX_QUEUED_COMPRESSIONS + 20;
  await times(count, (n) => site.get(`/${n}`));

  const hits = await times(count, (n) => site.get(`/${n}`, { 'accept-encoding': 'br' }));
  for (const hit of hits) expect([hit.outcome, `${hit.raw}`]).toEqual(['hit', LONG_TEXT]);
  expect(encodings.encode).toHaveBeenCalledTimes(limits.MAX_RUNNING_COMPRESSIONS);

  open();
  const accepted = limits.MAX_RUNNING_COMPRESSIONS + limits.MAX_QUEUED_COMPRESSIONS;
  await until(() => encodings.encode.mock.calls.length === accepted);
  const codingOfLast = async () =>
    (await site.get(`/${count - 1}`, { 'accept-encoding': 'br' })).headers['content-encoding'];
  await until(async () => (await codingOfLast()) === 'br');
});

test('refreshes are bounded, and stale pages are served meanwhile', async () => {
  const clock = stopClock();
  const count = limits.MAX_REFRESHES + 10;
  const hung = [];
  const site = await startSite(
    (_req, res, render) => (render > count ? hung.push(res) : res.end('old')),
    {
      ttl: '1s',
      staleWhileRevalidate: '1h',
    },
  );
  await times(count, (n) => site.get(`/${n}`));
  clock.advance(2000);
  for (let n = 0; n < count; n++) expect(await site.see(`/${n}`)).toBe('hit: old');
  expect(hung).toHaveLength(limits.MAX_REFRESHES);

  for (const res of hung.splice(0)) res.end('new');
  await until(async () => (await site.see(`/${count - 1}`)) && hung.length === 1);
  hung[0].end('new');
});

test('a slow reader hands the page over to a visitor who waits for it', async () => {
  const chunks = Array(112).fill(Buffer.alloc(65_536, 'a'));
  const site = await startSite((_req, res) => Readable.from(chunks).pipe(res));
  idleClient(site);
  await until(() => site.renders === 1);
  const answers = await times(5, () => site.outcome());
  // Had they waited for the limit, each would have rendered for itself.
  expect(answers.filter((outcome) => outcome === 'hit').length).toBeGreaterThan(0);
});

test('requests for an answer that never ends stop queueing', async () => {
  const site = await startSite((_req, res) => res.write('{}\n'));
  await once(idleClient(site), 'data');
  await once(idleClient(site), 'data');
  for (const count of [3, 4]) {
    idleClient(site);
    await until(() => site.arrivals === count);
    expect(site.renders).toBe(count);
  }
});

test('requests for a page that is purged during every render stop queueing', async () => {
  let isPurging = true;
  let released = gate();
  const site = await startSite(
    async (req, res, render) => {
      await released.opened;
      if (isPurging) await site.cache.invalidate({ tags: ['stock'] });
      counting()(req, res, render);
    },
    { ttl: '1m', tags: ['stock'] },
  );
  const first = times(4, () => site.get());
  await until(() => site.arrivals === 4);
  released.open();
  await first;

  released = gate();
  const [arrivals, renders] = [site.arrivals, site.renders];
  const second = times(4, () => site.get());
  await until(() => site.arrivals === arrivals + 4);
  expect(site.renders).toBe(renders + 4);
  isPurging = false;
  released.open();
  await second;
  expect(await site.outcome()).toBe('hit');
});
