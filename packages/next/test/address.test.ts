import { shouldServeStreamingMetadata } from 'next/dist/server/lib/streaming-metadata';
import { variantOf } from '../src/pages/variant';
import { pagePathOf } from '../src/pages/address';

const site = { basePath: '', locales: ['en', 'fr-CA'], publicFiles: new Set(['/a b.png']) };

test.each([
  ['/about', {}, '/about'],
  ['/FR-ca/about', {}, '/about'],
  ['/english', {}, '/english'],
  ['/en', {}, '/'],
  ['/_next/data/id/index.json', {}, '/'],
  ['/_next/data/id/en/index/index.json', {}, '/index'],
  ['/_next/data/id/indexes.json', {}, '/indexes'],
  ['/_next/data/id/en/about.json', { trailingSlash: true }, '/about/'],
  ['/_next/image', {}, undefined],
  ['/CDN/_next/static/a.js', { assetPath: '/cdn' }, undefined],
  ['/cdn/about', { assetPath: '/cdn' }, '/cdn/about'],
  ['/shop/_next/data/id/a.json', { basePath: '/shop', assetPath: '/shop' }, '/a'],
  ['/a%20b.png', {}, undefined],
  ['/%E0', {}, '/%E0'],
  ['/shop', { basePath: '/shop' }, '/'],
  ['/shop/shop', { basePath: '/shop' }, '/shop'],
  ['/shopping', { basePath: '/shop' }, undefined],
])('%s with %j is the page %s', (rawPath, config, expected) => {
  expect(pagePathOf(rawPath, { ...site, ...config })).toBe(expected);
});

test('two user agents share a variant only if Next gives them the same metadata', () => {
  jest.spyOn(console, 'warn').mockImplementation(() => {});
  const agents = ['ShopBot', 'Firefox'].flatMap((name) =>
    ['', 'x'.repeat(1100), 'é'.repeat(600)].map((padding) => name + padding),
  );
  const streamsByVariant = new Map();
  for (const agent of agents) {
    const request = { headers: { 'user-agent': agent }, pagePath: '/', conditions: [] };
    const variant = variantOf(request, { htmlLimitedBots: /ShopBot/i });
    const streams = shouldServeStreamingMetadata(agent, 'ShopBot');
    expect(streamsByVariant.get(variant) ?? streams).toBe(streams);
    streamsByVariant.set(variant, streams);
  }
});
