import { createCache } from '@ssr-cache/core';
import { inspector } from '@ssr-cache/express';
import express5 from 'express';
import express4 from 'express-4';
import { Registry } from 'prom-client';
import { serving } from './support';

const serve = serving();
const allow = () => true;

test.each([
  [undefined, 'authorize'],
  [{}, 'authorize'],
  [{ authorize: true }, 'authorize'],
  [{ authorize: allow, token: 'x' }, 'token'],
])('the options %j are a set-up error that names %s', (options, name) => {
  expect(() => inspector(createCache(), options)).toThrow(`\`${name}\``);
});

test('something that is not a cache is a set-up error', () => {
  expect(() => inspector({}, { authorize: allow })).toThrow('`cache`');
});

describe.each([
  ['Express 5', express5],
  ['Express 4', express4],
])('%s', (_title, express) => {
  async function start({ authorize = allow, parser } = {}) {
    const cache = createCache({ registry: new Registry() });
    const invalidate = jest.spyOn(cache, 'invalidate');
    const app = express();
    if (parser) app.use(parser);
    app.use('/admin/cache', inspector(cache, { authorize }));
    app.use((_req, res) => res.send('Passed on'));
    app.use((_error, _req, res, _next) => res.status(500).send('Failed'));
    const origin = await serve(app);
    const url = `${origin}/admin/cache`;
    const post = (form, headers = { origin }) =>
      fetch(url, { method: 'POST', headers, body: new URLSearchParams(form), redirect: 'manual' });
    return { url, origin, post, invalidate };
  }

  test.each([
    [() => false, 403, 'Forbidden'],
    [async () => undefined, 403, 'Forbidden'],
    [() => JSON.parse('{'), 500, 'Failed'],
    [() => Promise.reject(), 500, 'Failed'],
    [() => Promise.reject('route'), 500, 'Failed'],
  ])('authorize %s gives %d, and neither page nor purge', async (authorize, status, body) => {
    const { url, post, invalidate } = await start({ authorize });
    for (const response of [await fetch(url), await post({ tag: 'a' })]) {
      expect([response.status, await response.text()]).toEqual([status, body]);
    }
    expect(invalidate).not.toHaveBeenCalled();
  });

  test('the page is never stored or framed, and may load nothing', async () => {
    const { url } = await start({ authorize: async (req) => req.get('x-admin') });
    const { status, headers } = await fetch(url, { headers: { 'x-admin': 'yes' } });
    expect(status).toBe(200);
    expect(headers.get('cache-control')).toBe('no-store');
    expect(headers.get('content-security-policy')).toMatch(/default-src 'none'.*ancestors 'none'/);
  });

  test.each([
    ['no parser', undefined],
    ['a form parser', express.urlencoded({ extended: true })],
    ['a JSON parser', express.json()],
    ['a raw parser', express.raw({ type: '*/*' })],
  ])('a same-origin form purges behind %s', async (_name, parser) => {
    const { post, invalidate } = await start({ parser });
    const response = await post('tag=a%26b&tag=ü&path=/p&component=Card');
    expect([response.status, response.headers.get('location')]).toEqual([303, '?purged=0']);
    expect(invalidate.mock.calls).toEqual([
      [{ tags: ['a&b', 'ü'], paths: ['/p'], components: ['Card'] }],
    ]);
  });

  test('a POST that does not prove the same origin is refused', async () => {
    const { post, origin, invalidate } = await start();
    for (const headers of [
      {},
      { origin: 'null' },
      { origin: 'https://other.example' },
      { origin: 'http://127.0.0.1:1' },
      { origin, 'sec-fetch-site': 'same-site' },
      { 'sec-fetch-site': 'cross-site' },
    ]) {
      expect([headers, (await post({ tag: 'a' }, headers)).status]).toEqual([headers, 403]);
    }
    expect(invalidate).not.toHaveBeenCalled();
  });

  test(`behind a proxy that rewrites Host, the browser's word counts`, async () => {
    const { post } = await start();
    const headers = { origin: 'https://shop.example', 'sec-fetch-site': 'same-origin' };
    expect((await post({ tag: 'a' }, headers)).status).toBe(303);
  });

  test('other methods and bad forms purge nothing', async () => {
    const { url, origin, post, invalidate } = await start();
    const statuses = [
      await fetch(`${url}?tag=a`, { headers: { origin } }),
      await fetch(`${url}?tag=a`, { method: 'DELETE', headers: { origin } }),
      await post({ tag: ' ' }),
      await post({ path: '\t\u200b' }),
      await post({ tag: 'a'.repeat(70_000) }),
    ].map(({ status }) => status);
    expect(statuses).toEqual([200, 405, 400, 400, 413]);
    expect(invalidate).not.toHaveBeenCalled();
  });

  test('a purge that the store did not take is reported, without its error', async () => {
    const { post, invalidate } = await start();
    invalidate.mockRejectedValue(new Error('redis://user:hunter2@store'));
    const response = await post({ tag: 'a' });
    const page = await response.text();
    expect(response.status).toBe(502);
    expect(page).toContain('the shared store did not take it');
    expect(page).not.toContain('hunter2');
  });
});
