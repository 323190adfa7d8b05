// An app that flushes the compressor after each small chunk, as React Router does.
import { once } from 'node:events';
import { get } from 'node:http';
import { createGunzip } from 'node:zlib';
import { ssrCache } from '@ssr-cache/express';
import compression from 'compression';
import express from 'express';
import { gate, listen, observed, until } from '../../../core/test/pages/support';

const GZIP = { 'accept-encoding': 'gzip' };
const chunkOf = (number) => Buffer.from(`<p>Part ${number} of the page</p>`.repeat(100));

async function writeChunks(res, from, to) {
  for (let number = from; number < to; number++) {
    const hasRoom = res.write(chunkOf(number));
    res.flush();
    if (!hasRoom) await new Promise((resolve) => res.on('drain', resolve));
  }
}

function start(route, isCached = true) {
  const cache = ssrCache({ pages: [{ path: '/', ttl: '1m' }], ...observed().options });
  const app = express().use(compression(), isCached ? [cache] : []);
  return listen(app.get('/', (_req, res) => route(res.type('html'))));
}

test('its miss is the same page in fewer bytes, and is stored', async () => {
  const route = (res) => writeChunks(res, 0, 100).then(() => res.end('The end'));
  const [uncached, cached] = [await start(route, false), await start(route)];
  const [plain, miss] = [await uncached.get('/', GZIP), await cached.get('/', GZIP)];
  expect([miss.text, await cached.see('/', GZIP)]).toEqual([plain.text, `hit: ${plain.text}`]);
  expect(miss.raw.length).toBeLessThan(0.8 * plain.raw.length);
});

test('all that it has flushed arrives while it waits for more', async () => {
  const more = gate();
  const site = await start(async (res) => {
    await writeChunks(res, 0, 20);
    await more.opened;
    res.end();
  });
  const [response] = await once(
    get({ port: site.port, host: '127.0.0.1', headers: GZIP }),
    'response',
  );
  let text = '';
  response.pipe(createGunzip()).on('data', (data) => (text += data));
  await until(() => text.endsWith(String(chunkOf(19))));
  more.open();
  await once(response, 'end');
  expect(text).toBe(Array.from({ length: 20 }, (_item, number) => chunkOf(number)).join(''));
});

test('it is still asked to wait for the compressor', async () => {
  let longestRun = 0;
  const site = await start(async (res) => {
    for (let number = 0, run = 0; number < 1000; number++) {
      const hasRoom = res.write(chunkOf(number));
      res.flush();
      run = hasRoom ? run + chunkOf(number).length : 0;
      longestRun = Math.max(longestRun, run);
      if (!hasRoom) await new Promise((resolve) => res.on('drain', resolve));
    }
    res.end();
  });
  await site.get('/', GZIP);
  expect(longestRun).toBeLessThan(300 * 1024);
});

test('chunks that are not flushed reach the compressor together, at the first flush', async () => {
  const sizes = [];
  const spy = (_req, res, next) => {
    const { write } = res;
    res.write = (chunk) => (sizes.push(chunk.length), write.call(res, chunk));
    next();
  };
  const cache = ssrCache({ pages: [{ path: '/', ttl: '1m' }], ...observed().options });
  const app = express().use(compression(), spy, cache, (_req, res) => {
    res.type('html');
    for (let number = 0; number < 10; number++) res.write(chunkOf(number));
    res.flush();
    sizes.push('flushed');
    res.end();
  });
  const { text } = await (await listen(app)).get('/', GZIP);
  const { length } = chunkOf(0);
  expect([sizes, text.length]).toEqual([[length, 9 * length, 'flushed'], 10 * length]);
});
