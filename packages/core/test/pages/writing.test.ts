import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { essence, gate, listen, startSite, until } from './support';

const LINKS = ['</a.css>; rel=preload', '</b.js>; rel=preload'];

const WAYS = {
  'end alone': (res) => res.end('héllo'),
  'no body': (res) => res.end(),
  'setHeader and statusCode': (res) => {
    res.statusCode = 404;
    res.setHeader('Link', LINKS).setHeader('X-Count', 3).end('gone');
  },
  'writeHead with an object': (res) => res.writeHead(200, { Link: LINKS, 'X-A': 'é' }).end('a'),
  'writeHead with a message': (res) => res.writeHead(200, 'Fine', { 'X-A': '1' }).end('a'),
  'writeHead without a message': (res) => res.writeHead(200, undefined, { 'X-A': '1' }).end('a'),
  'writeHead with a flat array': (res) =>
    res.writeHead(200, ['Link', LINKS[0], 'X-A', '1', 'Link', LINKS[1]]).end('a'),
  'writeHead with pairs': (res) =>
    res
      .writeHead(
        200,
        LINKS.map((link) => ['Link', link]),
      )
      .end('a'),
  'writeHead over setHeader': (res) =>
    res.setHeader('X-A', '1').writeHead(301, { 'x-a': '2', Location: '/b' }).end(),
  flushHeaders: (res) => {
    res.setHeader('X-A', '1').flushHeaders();
    res.end('a');
  },
  'end with an encoding': (res) => res.end('é', 'latin1'),
  'a character split over two writes': (res) => {
    res.write(Buffer.from('€').subarray(0, 1));
    res.end(Buffer.from('€').subarray(1));
  },
  'a buffer that is used again': (res) => {
    const buffer = Buffer.from('one');
    res.write(buffer, () => res.end(buffer.fill('two')));
  },
  pipe: (res) => Readable.from(['a', Buffer.from('b')]).pipe(res),
  'pipeline with back-pressure': (res) =>
    pipeline(Readable.from(Array(8).fill('x'.repeat(40_000))), res),
};

test.each(Object.entries(WAYS))(
  '%s: miss and hit equal the uncached answer',
  async (_name, write) => {
    const handler = (_req, res) => write(res);
    const expected = essence(await (await listen(handler)).get());
    const site = await startSite(handler);
    const [miss, hit] = [await site.get(), await site.get()];
    expect([miss.outcome, hit.outcome]).toEqual(['miss', 'hit']);
    expect(essence(miss)).toEqual(expected);
    expect(essence(hit)).toEqual(expected);
  },
);

test('a bypass keeps both lines of a flat array too', async () => {
  const site = await startSite((_req, res) => WAYS['writeHead with a flat array'](res));
  const answer = await site.get('/', { cookie: 'id=1' });
  expect([answer.outcome, answer.lines.link]).toEqual(['bypass', LINKS]);
});

test('every kind of chunk is recorded, and the callback of end runs once', async () => {
  const done = jest.fn();
  const site = await startSite((_req, res) => {
    res.write('a');
    res.write(Buffer.from('b'));
    res.write(new Uint8Array([0, 99, 0]).subarray(1, 2));
    res.write('6465', 'hex');
    res.end(done);
  });
  expect([await site.see(), await site.see()]).toEqual(['miss: abcde', 'hit: abcde']);
  expect(done).toHaveBeenCalledTimes(1);
});

test('a miss streams', async () => {
  const received = gate();
  const site = await startSite(async (_req, res) => {
    res.write('shell ');
    await received.opened;
    res.end('rest');
  });
  const onResponse = (res) => res.once('data', received.open);
  expect(await site.see('/', {}, { onResponse })).toBe('miss: shell rest');
  expect(await site.see()).toBe('hit: shell rest');
});

test('earlier middleware that writes from its own end is not recorded twice', async () => {
  const before = (_req, res) => {
    const { end } = res;
    res.end = (chunk) => {
      res.write(chunk);
      res.write('!');
      return end.call(res);
    };
  };
  const site = await startSite((_req, res) => res.end('page'), { ttl: '1m' }, { before });
  expect([await site.see(), await site.see()]).toEqual(['miss: page!', 'hit: page!']);
});

test('earlier middleware that ends later, with a cookie, keeps the page out', async () => {
  const before = (req, res) => {
    const { end } = res;
    res.end = (chunk) =>
      setImmediate(() => {
        if (req.url === '/cookie') res.setHeader('Set-Cookie', 'id=1');
        end.call(res, chunk);
      });
  };
  const site = await startSite((_req, res) => res.end('page'), { ttl: '1m' }, { before });
  for (const path of ['/cookie', '/plain']) await site.get(path);
  expect([await site.see('/cookie'), await site.see('/plain')]).toEqual([
    'miss: page',
    'hit: page',
  ]);
});

test('the app can add as many listeners as without the cache', async () => {
  const spare = (_req, res) => res.end(`${res.getMaxListeners() - res.listenerCount('close')}`);
  const site = await startSite(spare);
  expect((await site.get()).text).toBe((await (await listen(spare)).get()).text);
  await until(() => site.cache.stats().entries === 1);
});
