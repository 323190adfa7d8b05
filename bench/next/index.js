// The Next example's front page of 48 products, under `next start`, beside Next's own ISR.
const assert = require('node:assert');
const { setTimeout: sleep } = require('node:timers/promises');
const { checkCaching, compare, read, withShops } = require('../example/shops');

/** One round is off by up to a fifth, which would hide a ratio near 1. */
const PAIR_ROUNDS = 31;

const mainOf = (html) => html.slice(html.indexOf('<main>'), html.indexOf('</main>'));

/** The page is stale if the build is old, until Next has made it again. */
async function readIsrHit(isr) {
  for (let tries = 0; tries < 100; tries++) {
    const { headers, body } = await read(isr);
    if (headers['x-nextjs-cache'] === 'HIT') return body;
    await sleep(100);
  }
  throw new Error('The ISR page never became a hit.');
}

async function sessionOf({ origin }) {
  const body = new URLSearchParams({ name: 'Ann' });
  const { headers } = await fetch(`${origin}/login`, { method: 'POST', body, redirect: 'manual' });
  return headers.getSetCookie()[0].split(';')[0];
}

async function measureHits(shops, encoding) {
  const contender = (name, shop, path = '/') => ({ name, shop, path, encoding });
  const off = contender('getServerSideProps', shops.off);
  const components = contender('with cached components', shops.components);
  const pages = contender('page hit', shops.pages);
  const isr = contender("Next's own ISR hit", shops.off, '/isr');

  const expected = await checkCaching({ off, components, pages });
  assert.equal(mainOf(await readIsrHit(isr)), mainOf(expected));
  const title = `Next example, ${Math.round(expected.length / 1000)} kB page, ${encoding}`;
  await compare(title, [off, components, isr, pages]);
}

/** The same request to a server with the cache off, and to one with page rules. */
async function measurePair(title, shops, request, status) {
  const off = { name: 'no cache', shop: shops.off, encoding: 'gzip', ...request };
  const ours = { ...off, name: 'ssr-cache', shop: shops.pages };
  const { headers, body } = await read(ours);
  assert.match(headers['cache-status'] ?? 'none', status);
  assert.equal(mainOf(body), mainOf((await read(off)).body));
  await compare(title, [off, ours], PAIR_ROUNDS);
}

void withShops('example-next', require.resolve('../../apps/example-next/start'), async (shops) => {
  await measureHits(shops, 'gzip');
  await measureHits(shops, 'identity');
  const member = { path: '/members', headers: { cookie: await sessionOf(shops.off) } };
  await measurePair('A hit behind the proxy', shops, member, /hit/);
  // No cached component runs for these two.
  const bypassed = { path: '/picks', headers: { range: 'bytes=0-' } };
  await measurePair('A bypassed App Router page', shops, bypassed, /bypass/);
  await measurePair('A small page that no rule covers', shops, { path: '/login' }, /none/);
});
