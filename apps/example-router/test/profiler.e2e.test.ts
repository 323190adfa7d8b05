import { following, profiling, startEditedShop, withoutCaching } from './edited-shop.cjs';

const VIEWS = 36;
const OWN_UNCACHED = ['App', 'Header', 'Home', 'Layout', 'PriceForm', 'ProductGrid', 'ProductPage'];

const shops = [];

/** Starts an edited shop, and shows a new member its front page and a product in turn. */
async function visited(...edits) {
  const shop = await startEditedShop([profiling(1), ...edits]);
  shops.push(shop);
  for (let view = 0; view < VIEWS; view++) {
    const cookie = await shop.logIn(`Member ${view}`);
    await shop.visit(view % 3 > 0 ? '/' : `/products/${1 + view}`, cookie);
  }
  return shop;
}

afterAll(() => Promise.all(shops.map((shop) => shop.stop())));

test('with its caching taken out, the first advice holds the cards, and following it skips them', async () => {
  const plain = await visited(withoutCaching);
  const { components, warning } = await plain.profile();
  const [advice] = components;
  expect(warning).toBeUndefined();
  expect(['ProductCard', 'ProductGrid', 'Home']).toContain(advice.name);

  const advised = await visited(withoutCaching, following(advice));
  const before = await advised.hits('component');
  expect(await advised.frontPage()).toBe(await plain.frontPage());
  expect(await advised.hits('component')).toBeGreaterThan(before);
}, 600_000);

test('as it is, nothing is advised that is cached or is MUI’s, and no cache for data', async () => {
  const { components, advice = '' } = await (await visited()).profile();
  expect(components.map(({ name }) => name).sort()).toEqual(OWN_UNCACHED);
  expect(advice).not.toContain('cachedData');
}, 600_000);

test('nor is MUI advised from a bundle that does not say where its modules begin', async () => {
  const bundlingMui = (source) =>
    source
      .replace('ssr: {', 'ssr: { noExternal: [/@mui/],')
      .replace(
        'rolldownOptions: {',
        `rolldownOptions: { experimental: { attachDebugInfo: 'none' },`,
      );
  const { components } = await (await visited(bundlingMui)).profile();
  const names = components.map(({ name }) => name);
  expect(names).toContain('ProductPage');
  expect(OWN_UNCACHED).toEqual(expect.arrayContaining(names));
}, 600_000);
