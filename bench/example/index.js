// The Express example end to end: its front page of 48 products, at each level of caching.
const { join } = require('node:path');
const { checkCaching, compare, withShops } = require('./shops');

const server = join(__dirname, '..', '..', 'apps', 'example', 'dist', 'server', 'main.js');

void withShops('example', server, async (shops) => {
  // The shop does not compress by itself, so plain bytes keep the three answers alike.
  const contender = (name, shop) => ({ name, shop, path: '/', encoding: 'identity' });
  const off = contender('no cache', shops.off);
  const components = contender('components only', shops.components);
  const pages = contender('whole pages', shops.pages);
  const { length } = await checkCaching({ off, components, pages });
  await compare(`Express example, ${Math.round(length / 1000)} kB page`, [off, components, pages]);
});
