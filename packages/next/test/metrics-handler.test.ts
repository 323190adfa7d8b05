import { Counter, Registry } from 'prom-client';
import { getCache, metricsHandler, withSsrCache } from '@ssr-cache/next';
import { withDocumentCache } from '@ssr-cache/next/document';

const Document = () => null;
const registry = new Registry();
new Counter({ name: 'shop_orders_total', help: 'Orders', registers: [registry] });

const APP = {
  server: { server: { distDir: `${__dirname}/no-build`, nextConfig: {} } },
  options: { dir: `${__dirname}/no-build` },
  getRequestHandler: () => () => {},
};

async function scrape(options?: object) {
  const response = await metricsHandler(options)(new Request('http://shop.test'));
  const hasAppSeries = (await response.text()).includes('shop_orders_total');
  return { status: response.status, hasAppSeries };
}

afterEach(async () => {
  await getCache().close();
  const setups = globalThis[Symbol.for('ssr-cache.next.setups')];
  for (const way of Object.keys(setups)) delete setups[way];
});

describe.each([
  ['withDocumentCache', (config) => withDocumentCache(Document, config)],
  ['withSsrCache', (config) => withSsrCache(APP, config)],
])('under %s', (_name, setUp) => {
  test.each([
    [{ public: true }, true],
    [{ public: false }, false],
    [undefined, false],
  ])(`metrics: %j gives anyone the app's series: %s`, async (metrics, hasAppSeries) => {
    setUp({ registry, metrics });
    expect(await scrape()).toEqual({ status: 200, hasAppSeries });
  });

  test(`the handler's own token holds in spite of \`public\``, async () => {
    setUp({ registry, metrics: { public: true } });
    expect(await scrape({ token: 'secret' })).toEqual({ status: 401, hasAppSeries: false });
  });
});

test('a token in one config holds in spite of `public` in another', async () => {
  withDocumentCache(Document, { metrics: { token: 'secret' } });
  withSsrCache(APP, { registry, metrics: { public: true } });
  expect(await scrape()).toEqual({ status: 401, hasAppSeries: false });
});
