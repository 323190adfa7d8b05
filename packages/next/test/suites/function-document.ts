import { expectSame } from '../support/expect';

export function functionDocumentSuite(project) {
  const site = {};
  beforeAll(async () => {
    // With nothing loaded ahead, the first request decides what exists.
    const nextConfig = JSON.stringify({ ...project.nextConfig, preloadEntriesOnStart: false });
    const env = { FIXTURE_DOCUMENT: 'function', FIXTURE_CONFIG: nextConfig };
    site.cached = await project.start('next start', env);
    site.uncached = await project.start('uncached', env);
  }, 180_000);

  test('getCache() finds the cache before any page has been served', async () => {
    expect((await site.cached.control()).entries).toEqual([]);
  });

  test('gives the same page on a miss and on a hit', async () => {
    const headers = { 'content-security-policy': `script-src 'nonce-abc'` };
    await expectSame(site, '/parts/effect?name=styled-jsx', headers);
    await expectSame(site, '/parts/effect?name=styled-jsx', headers);
    expect(await site.cached.results('styled-jsx')).toEqual(['miss', 'hit']);
  });
}
