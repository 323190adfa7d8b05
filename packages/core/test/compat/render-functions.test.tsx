/** @jsxImportSource @ssr-cache/core/compat */
import { once } from 'node:events';
import { createServer } from 'node:http';
import { PassThrough, Writable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { Suspense } from 'react';
import {
  renderToStaticMarkup as plainStatic,
  renderToString as plainString,
} from 'react-dom/server';
import {
  ComponentCache,
  renderToNodeStream,
  renderToStaticNodeStream,
  renderToString,
} from '@ssr-cache/core/compat';
import { createCache } from '@ssr-cache/core';
import request from 'supertest';
import { mapStore } from '../stores/support';
import { deferred } from '../components/support/harness';
import { RENDERERS, spyOnConsole } from './support';

afterEach(() => jest.restoreAllMocks());

let renders = 0;
function Card({ title }) {
  renders += 1;
  return <p title={title}>Buy {title}</p>;
}

describe.each(RENDERERS)('%s', (_name, render, plain) => {
  /** How often Card ran for it. */
  async function rendersFor(page, cache, memLife = undefined) {
    const expected = plain(page);
    renders = 0;
    expect(await render(page, cache, memLife)).toBe(expected);
    return renders;
  }

  test('caches, and fills templates', async () => {
    const page = (title) => (
      <div>
        <Card title="fixed" cache />
        <Card title={title} cache templatized={['title']} />
      </div>
    );
    // A template's first hits are verified soon, so each title is the first in a cache of its own.
    for (const title of ['A & "B" <i>', '&amp;', '{{0}} é 🎩']) {
      const cache = new ComponentCache();
      await rendersFor(page('Hat'), cache);
      expect(await rendersFor(page(title), cache)).toBe(0);
    }
  });

  test('adds no doctype', async () => {
    const page = (
      <html>
        <head />
        <body>
          <Card title="a" cache />
        </body>
      </html>
    );
    await rendersFor(page, new ComponentCache());
  });

  test('takes `memLife` in seconds', async () => {
    const cache = new ComponentCache();
    const page = <Card title="a" cache />;
    await rendersFor(page, cache, 60);
    const now = Date.now();
    jest.spyOn(Date, 'now').mockReturnValue(now + 30_000);
    expect(await rendersFor(page, cache, 60)).toBe(0);
    jest.spyOn(Date, 'now').mockReturnValue(now + 61_000);
    expect(await rendersFor(page, cache, 60)).toBe(1);
  });

  test('refuses what is not a cache or a lifetime', async () => {
    await expect(render(<p />, undefined)).rejects.toThrow('`cache` must be a ComponentCache');
    await expect(render(<p />, new Map())).rejects.toThrow('`cache` must be a ComponentCache');
    await expect(render(<p />, new ComponentCache(), '1m')).rejects.toThrow('`memLife`');
  });
});

test.each([1000, { max: 1000 }])('a ComponentCache of size %j counts characters', async (size) => {
  const cache = new ComponentCache(size);
  for (const letter of 'abcde')
    await renderToString(<Card title={letter.repeat(100)} cache />, cache);
  expect(cache.cache.stats().entries).toBe(2);
});

describe.each([
  ['hydratable', renderToNodeStream, plainString],
  ['static', renderToStaticNodeStream, plainStatic],
])('a %s stream', (_kind, renderToStream, plain) => {
  test('answers 500 when the render throws, though nobody handles its promise', async () => {
    const logged = spyOnConsole('error');
    const Broken = () => {
      throw new Error('broken');
    };
    let sent;
    const server = createServer((_req, res) => {
      sent = renderToStream(<Broken cache />, new ComponentCache(), res, '<html>', '</html>');
    }).listen(0, '127.0.0.1');
    await once(server, 'listening');
    const { status, text: body } = await request(server).get('/');
    server.close();
    expect([status, body]).toEqual([500, '']);
    await expect(sent).rejects.toThrow('broken');
    expect(logged()).toContain('Error: broken');
  });

  test('sends a long page whole to a slow reader', async () => {
    const chunks = [];
    const res = new Writable({
      highWaterMark: 16,
      write(chunk, _encoding, done) {
        chunks.push(chunk);
        setImmediate(done);
      },
    });
    const page = (
      <div>
        {Array.from({ length: 500 }, (_, n) => (
          <Card key={n} title={`é🎩${n % 7}`} cache />
        ))}
      </div>
    );
    await Promise.all([
      renderToStream(page, new ComponentCache(), res, '(', ')'),
      once(res, 'finish'),
    ]);
    expect(Buffer.concat(chunks).toString()).toBe(`(${plain(page)})`);
  });
});

describe('renderToNodeStream with a slow boundary', () => {
  function start() {
    const data = deferred();
    const Slow = () => <b>{data.read()}</b>;
    const res = new PassThrough();
    const page = (
      <div>
        <Card title="a" cache />
        <Suspense fallback="wait">
          <Slow />
        </Suspense>
      </div>
    );
    return { data, res, sent: renderToNodeStream(page, new ComponentCache(), res, '(', ')') };
  }

  test('sends the shell first, and `htmlEnd` last', async () => {
    const { data, res } = start();
    let shell = '';
    while (!shell.includes('wait')) shell += (await nextTurn(), res.read() ?? '');
    expect(shell).toMatch(/^\(<div><p title="a">/);
    data.resolve('late');
    expect(await text(res)).toMatch(/<b>late<\/b>.*\)$/s);
  });

  test('ends quietly when the visitor leaves', async () => {
    const logged = spyOnConsole('error');
    const { res, sent } = start();
    await once(res, 'readable');
    res.destroy();
    await sent;
    // React winds up an aborted render in a later turn.
    await nextTurn();
    await nextTurn();
    expect(logged()).toEqual([]);
  });
});

test('a render waits for its own writes to a store, and a hit for nobody’s', async () => {
  const store = mapStore();
  let gate = Promise.resolve();
  const set = (...args) => gate.then(() => store.set(...args));
  const cache = createCache({ store: { ...store, set }, version: '1', storeTimeout: '20s' });
  const render = (title) => renderToString(<Card title={title} cache />, cache);
  await render('first');

  let release;
  gate = new Promise((resolve) => (release = resolve));
  const order = [];
  const miss = render('second').then(() => order.push('miss'));
  while (cache.stats().entries < 2) await sleep(5);
  await render('first');
  order.push('hit');
  release();
  await miss;
  await cache.close();
  expect(order).toEqual(['hit', 'miss']);
});
