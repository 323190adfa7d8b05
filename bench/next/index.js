// The Next example's front page of 48 products, on a production build, beside Next's own ISR.
const assert = require('node:assert');
const { checkCaching, compare, read, withShops } = require('../example/shops');

const mainOf = (html) => html.slice(html.indexOf('<main>'), html.indexOf('</main>'));

async function measure(shops, encoding) {
  const contender = (name, shop, path = '/') => ({ name, shop, path, encoding });
  const off = contender('getServerSideProps', shops.off);
  const components = contender('with cached components', shops.components);
  const pages = contender('page hit', shops.pages);
  const isr = contender("Next's ISR hit", shops.off, '/isr');

  const expected = await checkCaching({ off, components, pages });
  const { headers, body } = await read(isr);
  assert.equal(headers['x-nextjs-cache'], 'HIT');
  assert.equal(mainOf(body), mainOf(expected));

  const title = `Next example, ${Math.round(expected.length / 1000)} kB page, ${encoding}`;
  await compare(title, [isr, pages, contender('a ready Buffer, no Next', shops.off, '/floor')]);
  await compare(title, [off, components]);
}

void withShops('example-next', require.resolve('./server'), async (shops) => {
  await measure(shops, 'gzip');
  await measure(shops, 'identity');
});
