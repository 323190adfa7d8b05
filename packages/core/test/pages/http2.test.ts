import { once } from 'node:events';
import { connect, createServer } from 'node:http2';
import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import { wrapHandler } from '@ssr-cache/core';
import { afterTest, ALL, LONG_TEXT, observed, stopClock, until } from './support';

async function startHttp2(handler, rule = {}) {
  const { options, reasons, events } = observed();
  const site = { renders: 0, reasons };
  let isReady = false;
  const counted = (req, res) => (isReady ? handler(req, res, ++site.renders) : res.end());
  const wrapped = wrapHandler(counted, { pages: [{ path: ALL, ttl: '1m', ...rule }], ...options });
  const server = createServer(wrapped);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const session = connect(`http://127.0.0.1:${server.address().port}`);
  afterTest(() => {
    session.destroy();
    server.close();
  });

  async function get(headers = {}, body = undefined) {
    const stream = session.request(
      { ':path': '/', ':authority': 'shop.test', ...headers },
      { endStream: !body },
    );
    if (body) stream.end(body);
    let trailers;
    stream.on('trailers', (received) => (trailers = received));
    const [[head], bytes] = await Promise.all([once(stream, 'response'), buffer(stream)]);
    const text = `${head['content-encoding'] === 'gzip' ? gunzipSync(bytes) : bytes}`;
    return {
      status: head[':status'],
      head,
      trailers,
      text,
      isHit: /hit$/.test(head['cache-status']),
    };
  }
  // The first request shows the cache the server. What earlier middleware read of it is unknown.
  await get({ ':path': '/first' });
  expect(events.splice(0)).toMatchObject([{ type: 'miss', reason: 'unwatched' }]);
  site.renders = 0;
  isReady = true;
  return Object.assign(site, { get });
}

test('a hit has the status, headers and body of its miss, and Node warns of nothing', async () => {
  const warn = jest.spyOn(process, 'emitWarning');
  const site = await startHttp2((_req, res) => {
    res.writeHead(404, { 'Content-Type': 'text/html', Link: ['</a>', '</b>'] }).write(LONG_TEXT);
    res.end('é');
  });
  const [miss, hit] = [await site.get(), await site.get({ 'accept-encoding': 'gzip' })];
  expect(hit).toMatchObject({ isHit: true, status: 404, text: miss.text });
  expect(hit.head).toMatchObject({ link: miss.head.link, 'content-encoding': 'gzip' });
  expect(await site.get({ ':method': 'HEAD' })).toMatchObject({ isHit: true, text: '' });
  expect([site.renders, warn.mock.calls]).toEqual([1, []]);
});

test('a condition is answered on a hit, and does not break a miss', async () => {
  const site = await startHttp2((_req, res) => res.writeHead(200, { ETag: '"1"' }).end('page'));
  expect(await site.get({ 'if-none-match': '"1"' })).toMatchObject({ status: 200, text: 'page' });
  expect(await site.get({ 'if-none-match': '"1"' })).toMatchObject({ status: 304, isHit: true });
});

test('a GET with a body neither fills the cache nor is answered from it', async () => {
  const site = await startHttp2(async (req, res) => res.end(`for ${await buffer(req)}`));
  const texts = [];
  for (const body of ['ann', undefined, 'bob']) texts.push((await site.get({}, body)).text);
  expect(texts).toEqual(['for ann', 'for ', 'for bob']);
});

test.each([
  ['setTrailer', (res) => res.setTrailer('x-sum', '1')],
  ['addTrailers', (res) => res.addTrailers({ 'x-sum': '1' })],
])('a trailer from %s reaches every visitor', async (_name, add) => {
  const site = await startHttp2((_req, res) => {
    add(res);
    res.end('page');
  });
  await site.get();
  expect((await site.get()).trailers).toMatchObject({ 'x-sum': '1' });
});

test('the authority and the scheme are in the key, and a refresh sees them', async () => {
  const clock = stopClock();
  const site = await startHttp2(
    (req, res, render) => res.end(`${render} ${req.scheme}://${req.authority} ${req.httpVersion}`),
    { staleWhileRevalidate: '1h' },
  );
  await site.get({ ':scheme': 'https' });
  await site.get({ ':authority': 'other.test' });
  expect((await site.get()).text).toBe('3 http://shop.test 2.0');
  clock.advance(61_000);
  await until(async () => (await site.get()).text === '4 http://shop.test 2.0');
});

test('an answer whose client has left is not stored', async () => {
  const site = await startHttp2((req, res, render) => {
    if (render > 1) return res.end('whole');
    res.write('half', () => req.stream.close(8));
    res.on('close', () => res.end());
  });
  await site.get().catch(() => {});
  expect((await site.get()).text).toBe('whole');
});
