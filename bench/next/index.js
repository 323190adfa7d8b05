// The Next example's front page of 48 products, on a production build, beside Next's own ISR.
const assert = require('node:assert');
const { setTimeout: sleep } = require('node:timers/promises');
const { checkCaching, compare, read, withShops } = require('../example/shops');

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

async function measure(shops, encoding) {
  const contender = (name, shop, path = '/') => ({ name, shop, path, encoding });
  const off = contender('getServerSideProps', shops.off);
  const components = contender('with cached components', shops.components);
  const pages = contender('page hit', shops.pages);
  const isr = contender("Next's ISR hit", shops.off, '/isr');

  const expected = await checkCaching({ off, components, pages });
  assert.equal(mainOf(await readIsrHit(isr)), mainOf(expected));

  const title = `Next example, ${Math.round(expected.length / 1000)} kB page, ${encoding}`;
  await compare(title, [isr, pages, contender('a ready Buffer, no Next', shops.off, '/floor')]);
  await compare(title, [off, components]);
}

void withShops('example-next', require.resolve('./server'), async (shops) => {
  await measure(shops, 'gzip');
  await measure(shops, 'identity');
});
