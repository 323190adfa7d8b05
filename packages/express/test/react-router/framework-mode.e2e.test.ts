// React Router's framework mode, built by Vite. The oracle is the same build with the cache off.
import { execFileSync, fork } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { makeWorkFolder, ROOT } from '../../../core/test/releases/support';
import { afterTest, clientOf, essence } from '../pages/support';

const env = { ...process.env, NODE_ENV: 'production' };
const FIREFOX = {
  'user-agent': 'Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0',
};
const NEWER = { 'user-agent': FIREFOX['user-agent'].replaceAll('140', '141') };
let folder;

beforeAll(() => {
  folder = makeWorkFolder();
  cpSync(join(__dirname, 'shop'), folder, { recursive: true });
  const cli = join(ROOT, 'node_modules/@react-router/dev/bin.js');
  execFileSync(process.execPath, [cli, 'build'], { cwd: folder, env, stdio: 'pipe' });
}, 180_000);
afterAll(() => rmSync(folder, { recursive: true }));

async function start(mode = 'on') {
  const child = fork('server.js', [mode], {
    cwd: folder,
    env,
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
  afterTest(() => child.kill());
  const [{ port }] = await once(child, 'message');
  const state = async (purge?) => child.send({ purge }) && (await once(child, 'message'))[0];
  return { ...clientOf(port), state };
}

/** Checks each answer against the oracle's, and gives the outcomes. */
async function visit(site, requests) {
  const plain = await start('off');
  const outcomes = [];
  for (const [path, headers] of requests) {
    const answer = await site.get(path, { ...FIREFOX, ...headers });
    // The cache would compress a hit, and says so.
    if (answer.headers.vary === 'Accept-Encoding') delete answer.lines.vary;
    expect(essence(answer)).toEqual(essence(await plain.get(path, { ...FIREFOX, ...headers })));
    outcomes.push(answer.outcome);
  }
  return outcomes.join(' ');
}

test('a page with a cached component is prerendered, where there is no cache', () => {
  const page = readFileSync(join(folder, 'build/client/about/index.html'), 'utf8');
  expect(page).toContain('<p>Hats since 1900</p>');
});

test('.data follows the rule of its page, and is stored apart', async () => {
  const site = await start();
  const requests = ['/', '/_root.data', '/products/1', '/products/1.data'].map((path) => [path]);
  expect(await visit(site, [...requests, ...requests])).toBe('miss miss miss miss hit hit hit hit');
  expect((await site.state()).loads).toBe(2);
});

test.each([{ paths: ['/products/1'] }, { tags: ['product:1'] }])(
  'a purge of %j takes .data too',
  async (purge) => {
    const site = await start();
    for (const id of [1, 2]) await site.get(`/products/${id}.data`);
    await site.state(purge);
    expect([
      await site.outcome('/products/1.data'),
      await site.outcome('/products/2.data'),
    ]).toEqual(['miss', 'hit']);
  },
);

test('what a loader reads of its Request is an input', async () => {
  const dollars = ['/products/1', { 'x-currency': 'USD' }];
  const mail = ['/products/1?utm_source=mail'];
  const requests = [['/products/1'], dollars, mail, dollars, mail, ['/products/1', { dnt: '1' }]];
  expect(await visit(await start(), requests)).toBe('miss miss miss hit hit hit');
});

test.each([
  ['on', 'miss miss miss'],
  ['claimed', 'miss hit miss'],
])('isbot in the server entry, %s', async (mode, outcomes) => {
  const requests = [FIREFOX, NEWER, { 'user-agent': 'Googlebot' }].map((each) => [
    '/reviews/resolves',
    each,
  ]);
  expect(await visit(await start(mode), requests)).toBe(outcomes);
});

describe.each(['', '.data'])('a deferred value in /page%s', (suffix) => {
  test.each([
    ['resolves', 'hit', []],
    ['rejects', 'miss', ['render-error', 'render-error']],
    ['rejects-unseen', 'miss', ['render-error', 'render-error']],
    ['hangs', 'miss', ['render-error', 'render-error']],
  ])('that %s', async (fate, outcome, reasons) => {
    const site = await start();
    const first = await site.get(`/reviews/${fate}${suffix}`, FIREFOX);
    const second = await site.get(`/reviews/${fate}${suffix}`, FIREFOX);
    expect([first.status, second.outcome, second.text]).toEqual([200, outcome, first.text]);
    expect((await site.state()).reasons).toEqual(reasons);
  });
});

test('under deep, links and forms are skipped, and loader data stays each request’s own', async () => {
  const site = await start();
  const requests = Array.from({ length: 12 }, (_, serial) => [`/links/hats?visitor=${serial}`]);
  await visit(site, requests);
  // It is recorded once, and compared with eight other requests.
  expect((await site.state()).renders).toBe(9);
  await visit(site, [['/links/caps'], ['/links/hats'], ['/links/caps']]);
  expect((await site.state()).renders).toBe(10);
});

test('an action that neither redirects nor purges is a write', async () => {
  const site = await start();
  await site.get('/products/1.data');
  const { headers } = await site.get('/products/1.data', {}, { method: 'POST' });
  const cookie = headers['set-cookie'][0].split(';')[0];
  expect(await site.see('/products/1.data', { cookie })).toMatch(/^bypass: .*costs 2/);
});
