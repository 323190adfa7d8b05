// Earlier middleware that wraps `res.end` gets a compressed hit only if it leaves bodies alone.
import { ssrCache } from '@ssr-cache/express';
import compression from 'compression';
import express from 'express';
import { ALL, listen, LONG_TEXT, observed, stopClock } from '../../../core/test/pages/support';

const GZIP = { 'accept-encoding': 'gzip' };

const wrapping = (change) => (req, res, next) => {
  const { end } = res;
  res.end = (body) => {
    res.removeHeader('Content-Length');
    return end.call(res, change(body, req));
  };
  next();
};
const banner = wrapping((body, req) => `${body}`.replace('</p>', `</p>${req.url}`));
const sameLength = wrapping((body) => `${body}`.replace('Hats', 'Caps'));
function leavesAlone(_req, res, next) {
  const { end } = res;
  res.end = (...args) => end.apply(res, args);
  next();
}

async function start(earlier, route = (res) => res.send(LONG_TEXT)) {
  const ssr = ssrCache({
    pages: [{ path: ALL, ttl: '1m', staleIfError: '1h' }],
    ...observed().options,
  });
  const appWith = (...cache) => express().use(...earlier, ...cache, (_req, res) => route(res));
  const [cached, plain] = [await listen(appWith(ssr)), await listen(appWith())];
  async function visit(path = '/') {
    const answer = await cached.get(path, GZIP);
    expect(answer.text).toBe((await plain.get(path, GZIP)).text);
    return `${answer.outcome} ${answer.headers['content-encoding'] ?? 'plain'}`;
  }
  return { cached, visit };
}

test.each([
  ['adds to the body', [banner], 'plain'],
  ['keeps its length', [sameLength], 'plain'],
  ['lies beneath another', [banner, leavesAlone], 'plain'],
  ['comes after a compressor', [compression(), banner], 'gzip'],
  ['leaves the body alone', [leavesAlone], 'gzip'],
])('hits are right behind a wrapper that %s', async (_name, earlier, coding) => {
  const { visit } = await start(earlier);
  await visit();
  expect([await visit(), await visit()]).toEqual(Array(2).fill(`hit ${coding}`));
});

test('a wrapper that is mounted on one path is judged by itself', async () => {
  const { visit } = await start([leavesAlone, express.Router().use('/blog', banner)]);
  for (const path of ['/', '/blog']) await visit(path);
  expect([await visit('/blog'), await visit('/blog'), await visit()]).toEqual([
    'hit plain',
    'hit plain',
    'hit gzip',
  ]);
});

test('a stale page that stands in for an error is rewritten too', async () => {
  const clock = stopClock();
  let status = 200;
  const { cached } = await start([sameLength], (res) => res.status(status).send(LONG_TEXT));
  const { text } = await cached.get('/', GZIP);
  await cached.get('/', GZIP);
  clock.advance(120_000);
  status = 500;
  expect(await cached.see('/', GZIP)).toBe(`hit: ${text}`);
});

test.each([
  ['title', ['miss', 'miss']],
  ['other', ['miss', 'hit']],
])('a wrapper that reads res.locals.%s, where the route leaves a title', async (name, outcomes) => {
  const layout = wrapping((body, req) => `<h1>${req.res.locals[name]}</h1>${body}`);
  const { visit } = await start([layout], (res) => {
    res.locals.title = 'Hats';
    res.send(LONG_TEXT);
  });
  expect([await visit(), await visit()]).toEqual(outcomes.map((outcome) => `${outcome} plain`));
});
