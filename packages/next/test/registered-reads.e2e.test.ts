// What a Next app reads of its request joins the page's key, and what Next reads for itself does not.
import { get } from 'node:http';
import { text } from 'node:stream/consumers';
import { earlyHitsSuite } from './suites/early-hits';
import { oneLineRuleSuite } from './suites/one-line-rule';
import { mainOf } from './support/fleet';
import { NEXT_MAJOR, Project } from './support/project';
import { changePrice, sessionOf } from './support/visits';

const project = new Project(NEXT_MAJOR < 16 ? 'webpack' : 'turbopack', {}, [
  'reads/common',
  'reads/classic',
]);
const servers = {};

beforeAll(async () => {
  project.create();
  await project.build();
  [servers.uncached, servers.custom, servers.plain, servers.keyed] = await Promise.all([
    ...['uncached', 'http', 'next start'].map((kind) => project.start(kind)),
    project.start('next start', { FIXTURE_RULES: 'keyed' }),
  ]);
}, 600_000);
afterAll(() => project.remove(), 60_000);

const GUEST = {};
/** Each way of reading finds her in one of these. Her cookie is an ignored one, so it is no credential. */
function annFor(path) {
  if (/address|socket/.test(path)) return { localAddress: '127.0.0.2' };
  return { headers: path.includes('cookie') ? { cookie: '_ga=ann' } : { 'x-who': 'ann' } };
}

async function visit({ origin }, path, options) {
  const res = await new Promise((resolve, reject) => {
    get(origin + path, { agent: false, ...options }, resolve).on('error', reject);
  });
  const isHit = /; hit/.test(res.headers['cache-status']);
  return { who: mainOf({ body: await text(res) }), isHit };
}

const HEADER_WAYS = ['get', 'has', 'entries', 'copy', 'address', 'late', 'cookie-header'];
const COOKIE_WAYS = ['cookie', 'all-cookies', 'cookie-count', 'cookie-text', 'cookie-inspect'];
const OLD_WAYS = [
  ...['get', 'has', 'copy', 'lines', 'address', 'socket'],
  ...['cookie-header', 'cookie', 'all-cookies'],
];
const handlers = (way) =>
  ['request', 'copy', 'functions'].map((source) => `/handler/${way}?from=${source}`);
const READERS = [
  ...[...HEADER_WAYS, ...COOKIE_WAYS, 'json'].map((way) => `/page/${way}`),
  ...[...HEADER_WAYS, ...COOKIE_WAYS].flatMap(handlers),
  ...OLD_WAYS.flatMap((way) => [`/old/${way}`, `/api/${way}`]),
  '/edge',
];

describe.each([
  ['registerSsrCache with a context', 'keyed'],
  ['withSsrCache', 'custom'],
])('under %s', (_name, kind) => {
  test.each(READERS)('%s tells its visitors apart, and still hits', async (path) => {
    const ann = annFor(path);
    const answers = [];
    for (const visitor of [GUEST, GUEST, ann, ann, GUEST]) {
      const answer = await visit(servers[kind], path, visitor);
      expect(answer.who).toBe((await visit(servers.uncached, path, visitor)).who);
      answers.push(answer);
    }
    expect(answers.slice(1, 4)).toEqual([
      { who: 'nobody', isHit: true },
      { who: 'Ann', isHit: false },
      { who: 'Ann', isHit: true },
    ]);
  });

  test.each(['/page/nothing', ...handlers('nothing'), '/old/nothing', '/api/nothing'])(
    '%s is one page for all browsers, addresses and languages',
    async (path) => {
      const browser = (name) => ({
        headers: { 'user-agent': name, 'accept-language': name, referer: name, 'x-who': name },
      });
      await visit(servers[kind], path, browser('one'));
      const other = { ...browser('other'), localAddress: '127.0.0.2' };
      expect(await visit(servers[kind], path, other)).toEqual({ who: 'nobody', isHit: true });
    },
  );
});

describe('under a rule with no key', () => oneLineRuleSuite(project, servers));

describe('before the router', () => earlyHitsSuite(project, servers));

test('a dry run renders each page, sets no cookie, and counts the one that differs', async () => {
  const site = await project.start('next start', { FIXTURE_RULES: 'dry' });
  const [path, headers] = ['/shows/nothing/dry', { cookie: sessionOf('ann') }];
  const statuses = [];
  for (let visit = 0; visit < 4; visit++) {
    if (visit === 2) changePrice(project);
    const answer = await site.get(path, headers);
    expect(mainOf(answer)).toBe(mainOf(await servers.uncached.get(path, headers)));
    statuses.push(answer.headers['cache-status'].split('=').at(-1));
  }
  expect(statuses).toEqual(['uri-miss', 'dry-run', 'dry-run', 'dry-run']);
  expect((await site.post('/save?to=/', {}, headers)).headers['set-cookie']).toBeUndefined();
  const metrics = await (await fetch(`${site.origin}/metrics`)).text();
  expect(metrics).toContain('ssr_cache_mismatches_total{layer="page",name="/{*path}"} 1\n');
});

test('a header with a value for each request says why its page misses', async () => {
  const statuses = [];
  for (let visit = 0; visit < 4; visit++) {
    const headers = { 'x-own-id': `${visit}` };
    statuses.push(
      (await servers.keyed.get('/shows/header.x-own-id/1', headers)).headers['cache-status'],
    );
  }
  expect(statuses.slice(2)).toEqual(Array(2).fill(expect.stringContaining('detail=new-variant')));
});

describe('with `personal`', () => {
  async function isHit(what, name, more = '') {
    const [path, headers] = [`/shows/${what}/members`, { cookie: sessionOf(name) + more }];
    const answer = await servers.keyed.get(path, headers);
    expect(mainOf(answer)).toBe(mainOf(await servers.uncached.get(path, headers)));
    return answer.isHit;
  }
  const NAMES = Array.from({ length: 20 }, (_item, index) => `member${index + 10}`);

  test('members share a page that reads their session', async () => {
    for (const what of ['nothing', 'cookie.session']) {
      for (const name of NAMES) await isHit(what, name);
    }
    await isHit('nothing', 'member77');
    expect(await isHit('cookie.session', 'member77')).toBe(true);
  });

  test('a short cookie that the page reads still selects it', async () => {
    for (const name of NAMES) await isHit('cookie.theme', name, '; theme=dark');
    await isHit('nothing', 'member78', '; theme=light');
    expect(await isHit('cookie.theme', 'member78', '; theme=light')).toBe(false);
  });
});
