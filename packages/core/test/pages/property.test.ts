import { addTags, skipCache } from '@ssr-cache/core';
import fc from 'fast-check';
import { mapStore } from '../stores/support';
import { cleanUp, LONG_TEXT, startSite, stopClock } from './support';

const TTL = 10_000;
const STALE = 20_000;
const USERS = ['guest', 'ann', 'bob', 'cy'];
const timing = { ttl: TTL, staleWhileRevalidate: STALE, staleIfError: STALE };
const byUser = ({ user }) => user;

/** Each route's rule, and what of the request its page shows. */
const ROUTES = {
  keyless: { rule: { ttl: TTL }, shows: ['user'] },
  keyed: { rule: { ...timing, key: byUser }, shows: ['user'] },
  trusted: { rule: { ...timing, key: byUser, trustKey: true }, shows: ['user', 'host'] },
  coarse: { rule: { ...timing, key: () => 'all' }, shows: ['user'] },
  public: { rule: { ...timing, key: () => 'all' }, shows: ['host', 'query'] },
  varied: { rule: { ...timing, key: () => 'all' }, shows: ['lang'], headers: { Vary: 'X-Lang' } },
  reading: { rule: { ...timing, key: byUser }, shows: ['user', 'lang', 'device'] },
  branching: { rule: { ttl: TTL }, shows: ['user', 'device', 'langOnPhones'] },
  logging: { rule: { ...timing, key: () => 'all' }, shows: ['lang'] },
  fallback: { rule: { ttl: TTL, staleIfError: STALE, key: byUser }, shows: ['user'] },
  headers: { rule: { key: byUser }, shows: ['user'], headers: { 'Cache-Control': 'max-age=10' } },
  private: {
    rule: { ...timing, key: () => 1, trustKey: true },
    shows: ['user'],
    headers: { 'Cache-Control': 'private' },
  },
  cookie: {
    rule: { ...timing, key: () => 1, trustKey: true },
    shows: ['user'],
    headers: { 'Set-Cookie': 'token=1' },
  },
  skipped: { rule: { ...timing, key: () => 1, trustKey: true }, shows: ['user'] },
};
type RouteName = keyof typeof ROUTES;

/** A header is read only when a page shows it. */
const factsOf = (header) => ({
  host: () => header('host'),
  lang: () => header('x-lang'),
  device: () => header('x-device'),
  langOnPhones: () => header('x-device') === 'phone' && header('x-lang'),
});

/** What the app gives with no cache. */
function pageFor(route: RouteName, facts, version: number): string {
  return `${route} v${version} ${ROUTES[route].shows.map((fact) => facts[fact]())}${LONG_TEXT}`;
}

const userOf = (req) => /sid=(\w+)/.exec(req.headers.cookie)?.[1] ?? 'guest';

function appOf(world) {
  return (req, res) => {
    const url = new URL(req.url, 'http://shop.test');
    const route = url.pathname.slice(1) as RouteName;
    if (req.method === 'POST') return res.writeHead(303, { Location: '/' }).end();
    if (route === 'logging') JSON.stringify(req.headers);
    const condition = req.headers['if-none-match'];
    const facts = factsOf((name) => req.headers[name]);
    Object.assign(facts, { user: () => userOf(req), query: () => url.searchParams.get('q') ?? '' });
    if (world.isDown) return res.writeHead(500).end();
    addTags('data');
    if (route === 'skipped') skipCache('personal');
    const body = pageFor(route, facts, world.version);
    const etag = `"${body.slice(0, -LONG_TEXT.length)}"`;
    const headers = { 'Content-Type': 'text/html', ETag: etag, ...ROUTES[route].headers };
    res.writeHead(condition === etag ? 304 : 200, headers).end(body);
  };
}

const rarely = (usual, ...others) =>
  fc.oneof({ weight: 5, arbitrary: fc.constant(usual) }, fc.constantFrom(...others));
const request = fc.record({
  user: fc.constantFrom(...USERS),
  second: fc.boolean(),
  lang: rarely('en', 'fr'),
  device: fc.constantFrom(undefined, 'phone'),
  host: rarely('a.test', 'b.test'),
  query: rarely('', 'x'),
  tracking: rarely('', 'gclid=1'),
  coding: fc.constantFrom('identity', 'gzip', 'br'),
  method: rarely('GET', 'HEAD'),
  process: fc.nat(1),
});
const step = fc.oneof(
  {
    weight: 8,
    arbitrary: fc.record({ requests: fc.array(request, { minLength: 1, maxLength: 3 }) }),
  },
  {
    weight: 2,
    arbitrary: fc.record({ wait: fc.constantFrom(1, 4000, 9999, 10_000, 19_999, 31_000) }),
  },
  {
    weight: 2,
    arbitrary: fc.record({ change: fc.constantFrom('quietly', 'tags', 'paths', 'clear') }),
  },
  { weight: 1, arbitrary: fc.record({ writer: fc.constantFrom(...USERS) }) },
  { weight: 1, arbitrary: fc.record({ isDown: rarely(false, true) }) },
);
const routeName = fc.constantFrom(...(Object.keys(ROUTES) as RouteName[]));

async function check(site, world, route: RouteName, ask) {
  const query = [ask.query && `q=${ask.query}`, ask.tracking].filter(Boolean).join('&');
  const wrote = world.writes[ask.user];
  const cookie = [ask.user === 'guest' ? '_ga=1' : `sid=${ask.user}`, wrote?.cookie ?? []].flat();
  const headers = {
    cookie: cookie.join('; '),
    host: ask.host,
    'x-lang': ask.lang,
    'accept-encoding': ask.coding,
    ...(ask.device && { 'x-device': ask.device }),
  };
  const answer = await site.get(`/${route}${query && '?'}${query}`, headers, {
    method: ask.method,
  });
  world.hits += Number(answer.outcome === 'hit');
  if (answer.status === 500 && world.isDown) return;
  expect(answer.status).toBe(200);
  if (ask.method === 'HEAD') return expect(answer.text).toBe('');

  const { rule } = ROUTES[route];
  const mayBeStale = 'staleWhileRevalidate' in rule || ('staleIfError' in rule && world.isDown);
  const oldest = Date.now() - TTL - (mayBeStale ? STALE : 0);
  const facts = {
    ...factsOf((name) => headers[name]),
    user: () => ask.user,
    query: () => ask.query,
  };
  const allowed = world.endOfVersion.flatMap((end, version) =>
    end > oldest && version >= (wrote?.version ?? 0) ? [pageFor(route, facts, version)] : [],
  );
  const short = (text) => text.replace(LONG_TEXT, '…');
  expect(allowed.map(short)).toContain(short(answer.text));
}

async function change(world, sites, how, routes) {
  world.endOfVersion[world.version] = Date.now();
  world.endOfVersion[++world.version] = Infinity;
  if (how === 'quietly') return;
  world.endOfVersion.fill(-Infinity, 0, -1);
  const what = how === 'tags' ? { tags: ['data'] } : { paths: routes.map((route) => `/${route}`) };
  // In every process, so that the test need not wait for a poll.
  for (const { cache } of sites) await (how === 'clear' ? cache.clear() : cache.invalidate(what));
}

/** Nothing is purged: others may see the old version for a while, and the writer may not. */
async function write(world, site, user) {
  await change(world, [], 'quietly', []);
  const { headers } = await site.get('/save', {}, { method: 'POST' });
  const cookie = headers['set-cookie']?.[0].split(';')[0];
  if (cookie) world.writes[user] = { cookie, version: world.version };
}

test.each([
  ['one process', 1],
  ['two processes that share a store', 2],
])(
  '%s: no visitor gets a page that the app would not have given them',
  async (_name, processes) => {
    const totals = { hits: 0 };
    const run = async (routes: RouteName[], steps) => {
      const clock = stopClock();
      const world = { version: 0, endOfVersion: [Infinity], isDown: false, hits: 0, writes: {} };
      const config = {
        context: (req) => ({ user: userOf(req) }),
        pages: routes.map((route) => ({ path: `/${route}`, ...ROUTES[route].rule })),
        ...(processes > 1 && { store: mapStore(), version: '1' }),
      };
      const sites = [];
      while (sites.length < processes) sites.push(await startSite(appOf(world), {}, config));
      for (const { requests = [], wait = 0, change: how, writer, isDown = world.isDown } of steps) {
        world.isDown = isDown;
        clock.advance(wait);
        if (how) await change(world, sites, how, routes);
        if (writer) await write(world, sites[0], writer);
        await Promise.all(
          requests.map((ask) =>
            check(sites[ask.process % processes], world, routes[Number(ask.second)], ask),
          ),
        );
      }
      totals.hits += world.hits;
    };
    const scenario = [
      fc.tuple(routeName, routeName),
      fc.array(step, { minLength: 20, maxLength: 40 }),
    ] as const;
    await fc.assert(fc.asyncProperty(...scenario, run).afterEach(cleanUp), {
      seed: 3,
      numRuns: 60,
    });
    expect(totals.hits).toBeGreaterThan(100);
  },
  120_000,
);
