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
  ['/a%20b.png', {}, undefined],
  ['/%E0', {}, '/%E0'],
  ['/shop', { basePath: '/shop' }, '/'],
  ['/shop/shop', { basePath: '/shop' }, '/shop'],
  ['/shopping', { basePath: '/shop' }, undefined],
])('%s with %j is the page %s', (rawPath, config, expected) => {
  expect(pagePathOf(rawPath, { ...site, ...config })).toBe(expected);
});
