// Never regenerate a fixture: a fleet that is being upgraded holds such entries. Each is for a
// guest's French page.
import { engineOf } from '@ssr-cache/core/adapter';
import { nextSequence } from '../../src/util/sequence';
import fixture from './fixtures/format-1.json';
import secondFormat from './fixtures/format-2.json';
import fifthFormat from './fixtures/format-5.json';
import sixthFormat from './fixtures/format-6.json';
import { counting, startSite, stopClock } from './support';

const REQUEST = { 'x-lang': 'fr' };
const before = (_req, res) =>
  res
    .setHeader('Content-Security-Policy', `script-src 'nonce-current'`)
    .setHeader('Link', '</now>');

async function siteWith(entries, config = { before }, rule = {}) {
  stopClock(fixture.writtenAt + 5000);
  const site = await startSite(
    counting(),
    { path: '/', ttl: '1m', key: () => 'guest', ...rule },
    config,
  );
  const bodyOf = ({ body, base64 }) =>
    base64 ? Buffer.from(base64, 'base64') : body && Buffer.from(body);
  const revive = (entry) => entry && { ...entry, sequence: nextSequence(), body: bodyOf(entry) };
  const read = (keys) => keys.map((key) => revive(entries[key]));
  const load = async (keys, { more }) => read([...keys, ...more(read(keys))]);
  Object.assign(engineOf(site.cache).tiers, {
    shared: { canLoad: () => true, load, save() {}, writer: { remove() {} }, close() {} },
  });
  return site;
}

test('entries of format 1 are found under the same keys, and served', async () => {
  const { outcome, text, headers } = await (await siteWith(fixture.entries)).get('/', REQUEST);
  expect([outcome, text]).toEqual(['hit', '<script nonce="current"></script>Café']);
  expect(headers).toMatchObject({
    age: '5',
    vary: 'X-Lang',
    'content-type': 'text/html',
    link: '</now>, </a.js>; nonce=current',
  });
});

test('entries of format 2 are found by their input, and served with a new id and nonce', async () => {
  const site = await siteWith(secondFormat.entries, {
    before: (_req, res) => res.setHeader('X-Request-Id', 'the-id-of-this-request'),
  });
  const { outcome, text, headers } = await site.get('/', REQUEST);
  const [, nonce] = /'nonce-(\w{24})'/.exec(headers['content-security-policy']);
  expect([outcome, text]).toEqual([
    'hit',
    `<script nonce="${nonce}"></script>the-id-of-this-request fr`,
  ]);
});

test.each([
  ['/?gclid=3', 'id=3; _ga=3', 'hit: fr string'],
  ['/', 'id=3; _ga=3', 'miss: 1'],
  ['/?gclid=3', 'id=3; _ga=3; _fbp=3', 'miss: 1'],
  ['/?gclid=3', 'other=3; _ga=3', 'miss: 1'],
])('entries of format 5 keep their evidence: %s with %s', async (url, cookie, answer) => {
  const site = await siteWith(fifthFormat.entries, {});
  expect(await site.see(url, { ...REQUEST, cookie })).toBe(answer);
});

test('a page of format 6 is unpacked', async () => {
  const site = await siteWith(sixthFormat.packed, {});
  expect(await site.see()).toBe(`hit: <p>Café</p>${'<hr>'.repeat(300)}`);
});

test.each([
  ['id=15', `hit: <p>Vera</p>${'<hr>'.repeat(300)}`],
  ['id=99', 'miss: 1'],
])(
  'a shared page of format 6 is filled in for a member whom it has checked: %s',
  async (cookie, answer) => {
    const rule = { key: () => 'member', personal: () => 'Vera' };
    const site = await siteWith(sixthFormat.shared, { verify: 0 }, rule);
    expect(await site.see('/', { cookie })).toBe(answer);
  },
);

test.each([
  ['an unknown kind', (data) => (data.kind = 'page/9')],
  ['a kind that its head does not fit', (data) => (data.kind = 'page/4')],
  ['no head', (data) => delete data.head],
  ['a status that is none', (data) => (data.head.status = 99)],
  ['a line break in a header', (data) => (data.head.headers.Location = '/\r\nX-Other: 1')],
  ['a cookie', (data) => (data.head.headers['set-cookie'] = 'id=1')],
  ['a gap that is no number', (data) => (data.head.gaps = [['a', 0]])],
  ['a lifetime that is no number', (data) => (data.lifetime.freshUntil = null)],
])('a page with %s is a miss', async (_name, damage) => {
  const entries = structuredClone(fixture.entries);
  damage(Object.values(entries).find((entry) => 'body' in entry).data);
  const site = await siteWith(entries);
  expect([await site.see('/', REQUEST), site.reasons()]).toEqual(['miss: 1', []]);
});
