// Under `cacheComponents` a page reads its request in more places, and Next has answers of its own.
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { until } from './support/client';
import { NEXT_MAJOR, Project } from './support/project';
import { askAsRouter, changePrice, sessionOf } from './support/visits';

(NEXT_MAJOR >= 16 ? describe : describe.skip)('under a rule with no key', () => {
  const config = { cacheComponents: true, partialPrefetching: true };
  const project = new Project('turbopack', config, ['reads/common', 'reads/components']);
  let site;

  beforeAll(async () => {
    project.create();
    await project.build();
    site = await project.start('next start');
  }, 600_000);
  afterAll(() => project.remove(), 60_000);

  const prefetching = { 'next-router-prefetch': '2' };
  test.each([
    ['a shell that is resumed', (headers) => site.get('/resumed', headers)],
    ['"use cache: private"', (headers) => site.get('/private', headers)],
    [
      'a runtime prefetch',
      (headers) => askAsRouter(site, '/resumed', { ...prefetching, ...headers }),
    ],
  ])('a read in %s is seen', async (_place, ask) => {
    const seen = [];
    for (const [name, team] of Object.entries({
      ann: 'red',
      bob: 'red',
      cat: 'red',
      dan: 'blue',
    })) {
      const { isHit, body } = await ask({ cookie: `${sessionOf(name)}; team=${team}` });
      seen.push([isHit, /team (\w+)/.exec(body)?.[1]]);
    }
    expect(seen).toEqual([
      [false, 'red'],
      [false, 'red'],
      [true, 'red'],
      [false, 'blue'],
    ]);
  });

  const ofStaticPage = {
    'next-router-prefetch': '1',
    'next-router-segment-prefetch': '/static/__PAGE__',
  };
  const prefetch = () =>
    askAsRouter(site, '/static', { ...ofStaticPage, cookie: sessionOf('ann') });
  let price;

  async function purgeForNewPrice() {
    price = `price ${changePrice(project)}`;
    await site.post('/purge', {});
    // Next purges after it has answered.
    await until(async () => (await prefetch()).body.includes(price), 10_000);
  }

  test('a prefetch from Next’s own cache is stored, and a purge reaches it', async () => {
    for (let round = 0; round < 2; round++) {
      await purgeForNewPrice();
      await prefetch();
      const { isHit, body } = await prefetch();
      expect([isHit, body.includes(price)]).toEqual([true, true]);
    }
  });

  test('its visitor’s write does not keep it from being a hit', async () => {
    const ask = (cookie) => askAsRouter(site, '/static', { ...ofStaticPage, cookie });
    await until(async () => (await ask('')).isHit);
    const { headers } = await site.post('/save?to=/static', {});
    expect((await ask(headers['set-cookie'][0].split(';')[0])).isHit).toBe(true);
  });

  test('of requests that share one lookup of Next’s, none stores a page that a purge misses', async () => {
    const hosts = ['a', 'b', 'c', 'd'].map((name) => `${name}.test`);
    await purgeForNewPrice();
    // Requests that come in one packet are read in one tick.
    const requests = hosts.map((host) => `GET /static HTTP/1.1\r\nHost: ${host}\r\n`);
    const socket = connect(new URL(site.origin).port, '127.0.0.1');
    socket.write(`${requests.join('\r\n')}Connection: close\r\n\r\n`);
    expect(await text(socket)).toContain('detail=next-isr');
    await purgeForNewPrice();
    for (const host of hosts) expect((await site.get('/static', { host })).body).toContain(price);
  });
});
