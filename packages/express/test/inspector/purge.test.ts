import { createCache } from '@ssr-cache/core';
import { inspector } from '@ssr-cache/express';
import express from 'express';
import { Registry } from 'prom-client';
import { createShop, HOSTILE, visit } from './shop';
import { serving } from './support';

const serve = serving();
const authorize = () => true;

async function openShop(config = {}) {
  const origin = await serve(createShop({ pages: [PRODUCTS], ...config }).app);
  for (const id of ['10', '1', '2', 'caf%C3%A9']) await visit(origin, `/products/${id}`);
  return origin;
}

const PRODUCTS = { path: '/products/:id', ttl: '1m' };
const wordsOf = (html = '') => html.replace(/<[^>]*>/g, '').replace(/\s+/g, ' ');
const noticeOf = (html) => wordsOf(/<p role="status".*?<\/p>/s.exec(html)?.[0]);

/** Posts a form as a browser would. `next` is the process that gets the request after it. */
async function purge(origin, form, next = origin) {
  const { headers } = await fetch(`${origin}/_cache`, {
    method: 'POST',
    headers: { origin },
    body: new URLSearchParams(form),
    redirect: 'manual',
  });
  const cookies = headers.getSetCookie().map((line) => line.split(';')[0]);
  for (const cookie of cookies) expect(cookie.length).toBeLessThan(4000);
  const url = `/_cache${headers.get('location')}`;
  return noticeOf((await visit(next, url, { cookie: cookies.join('; ') })).text);
}

async function find(origin, text) {
  const { text: html } = await visit(origin, `/_cache?find=${encodeURIComponent(text)}`);
  const [section] = /<h2>Stored paths.*?<\/section>/s.exec(html);
  const paths = [...section.matchAll(/<th scope="row">(.*?)</g)].map(([, path]) => path);
  return { paths, words: wordsOf(section) };
}

describe('a purge', () => {
  test.each([
    [{ tag: ' product:1\u200b\n' }, 'tag product:1', 2],
    [{ component: '\u00a0Card ' }, 'component Card', 8],
    [{ path: ' /products/1 ' }, 'path /products/1', 1],
    [{ path: 'products/1' }, 'path /products/1', 1],
    [{ path: 'https://shop.example/products/1?token=SECRET#top' }, 'path /products/1', 1],
    [{ path: '/products/:id' }, 'path /products/:id', 4],
    [{ path: 'products/*' }, 'path /products/*', 4],
  ])('of %j names what it removed', async (form, name, count) => {
    const expected = `Purged ${name}. Entries removed from this process: ${count}.`;
    expect(await purge(await openShop(), form)).toBe(expected);
  });

  test.each([
    [{ tag: 'none' }, 'tag none.'],
    [{ path: '/products/9' }, 'path /products/9.'],
    [{ path: '/products/9/*' }, 'path /products/9/*.'],
    [{ path: '/about' }, 'path /about.'],
    [{ path: '/blog/*' }, 'path /blog/*.'],
    ['tag=a&tag=b&tag=c&tag=d&path=/e', 'tag a, tag b, tag c and 2 more.'],
  ])('of %j says that nothing matched', async (form, rest) => {
    expect(await purge(await openShop(), form)).toBe(`Nothing in this process matched ${rest}`);
  });

  test('that matched nothing here says where else it went', async () => {
    const origin = await openShop({ onPurge() {} });
    expect(await purge(origin, { tag: 'none' })).toContain('The purge still went to onPurge.');
  });

  test('that is repeated at once counts both times, and later only itself', async () => {
    const origin = await openShop();
    const form = { path: '/products/1' };
    expect(await purge(origin, form)).toContain('from this process: 1.');
    expect(await purge(origin, form)).toContain('from this process: 1.');
    const later = jest.spyOn(performance, 'now').mockReturnValue(performance.now() + 3000);
    expect(await purge(origin, form)).toContain('Nothing in this process matched');
    later.mockRestore();
  });

  test('that `onPurge` fails on does not blame a store', async () => {
    const origin = await openShop({ onPurge: () => Promise.reject(new Error('SECRET')) });
    const init = { method: 'POST', headers: { origin }, body: 'tag=a' };
    expect(noticeOf(await (await fetch(`${origin}/_cache`, init)).text())).toBe(
      'The purge of tag a applies in this process, but onPurge failed, so your CDN may still serve it. Try again.',
    );
  });

  test('is named by whichever process answers next', async () => {
    const notice = await purge(await openShop(), { path: '/products/1' }, await openShop());
    expect(notice).toContain('Purged path /products/1.');
  });

  test('shows names as text, and only so much of them', async () => {
    const origin = await openShop();
    expect(await purge(origin, { tag: `\`${HOSTILE}` })).toContain('`&#34;&#39;&#62;&#60;img');
    const long = ['tag', 'path', 'component'].map((field) => [field, '\u0001'.repeat(5000)]);
    expect((await purge(origin, long)).length).toBeLessThan(600);
  });

  test('is not announced for a link, or for a cookie that is none of ours', async () => {
    const origin = await openShop();
    for (const receipt of ['', 'null', '{"targets":[null],"others":0,"removed":1}']) {
      const cookie = `ssr-cache-purged=${Buffer.from(receipt).toString('base64url')}`;
      const { text } = await visit(origin, '/_cache?purged=3', { cookie });
      expect([text.includes('Stored paths'), noticeOf(text)]).toEqual([true, '']);
    }
  });

  test(`keeps the app's own cookies`, async () => {
    const app = express().use((_req, res, next) => next(void res.cookie('sid', '1')));
    app.use(inspector(createCache({ registry: new Registry() }), { authorize }));
    const origin = await serve(app);
    const init = { method: 'POST', headers: { origin }, body: 'tag=a', redirect: 'manual' };
    expect((await fetch(origin, init)).headers.getSetCookie()[0]).toContain('sid=1');
  });
});

describe('Find', () => {
  test.each([
    [' /products/2\n', ['/products/2']],
    ['https://shop.example/products/2?utm=a#top', ['/products/2']],
    ['/Products/2/', ['/products/2']],
    ['café', ['/products/caf%C3%A9']],
    ['products/1', ['/products/1', '/products/10']],
    ['/products/:id', ['/products/caf%C3%A9', '/products/2', '/products/1', '/products/10']],
  ])('takes %j', async (text, expected) => {
    expect((await find(await openShop(), text)).paths).toEqual(expected);
  });

  test('puts the words of a link nowhere but in its field', async () => {
    const { text } = await visit(await openShop(), '/_cache?find=/Call+this+number');
    expect(wordsOf(text)).not.toContain('Call this');
  });
});
