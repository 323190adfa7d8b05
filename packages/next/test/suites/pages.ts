import { expectMissThenHit, expectNeverHit, expectSame, setOnBoth } from '../support/expect';

const NEXT_DEFAULT = 'private, no-cache, no-store, max-age=0, must-revalidate';

export function pagesSuite(site) {
  const { project } = site;

  describe('Pages Router', () => {
    test.each(['/about', '/products/1?size=m', '/variant-a'])('caches %s', async (path) => {
      expect((await expectMissThenHit(site, path)).status).toBe(200);
    });

    test('a page that Next compressed reaches clients with and without gzip', async () => {
      const zipped = await expectMissThenHit(site, '/about', { 'accept-encoding': 'gzip' });
      expect(zipped.body).toContain('Hat');
      const plain = await expectSame(site, '/about');
      expect([plain.isHit, plain.headers['content-encoding']]).toEqual([true, undefined]);
    });

    test('a HEAD or a conditional request does not leave an empty page', async () => {
      const { etag } = (await site.uncached.get('/about')).headers;
      await site.cached.send('/about', { method: 'HEAD' });
      await site.cached.get('/about', { 'if-none-match': etag });
      await expectSame(site, '/about');
      expect((await expectSame(site, '/about')).isHit).toBe(true);
    });

    test('locales stay apart, although Next takes the prefix off the request', async () => {
      expect((await expectMissThenHit(site, '/fr/about')).body).toContain('fr /about');
      expect((await expectMissThenHit(site, '/about')).body).toContain('en /about');
    });

    test('the root redirects by Accept-Language and NEXT_LOCALE', async () => {
      await expectMissThenHit(site, '/', { 'accept-language': 'en' });
      const french = await expectSame(site, '/', { 'accept-language': 'fr' });
      expect(french.headers.location).toMatch(/\/fr$/);
      expect((await expectSame(site, '/', { cookie: 'NEXT_LOCALE=fr' })).status).toBe(307);
      const british = await expectSame(site, '/', { 'accept-language': 'en-GB,en;q=0.9' });
      expect(british.isHit).toBe(true);
    });

    test('HTML and data stay apart', async () => {
      await expectMissThenHit(site, '/about');
      const data = await expectMissThenHit(site, project.dataUrl('/en/about'));
      expect(JSON.parse(data.body).pageProps.title).toBe('Hat');
      await expectSame(site, '/about', { 'x-nextjs-data': '1' });
      await expectSame(site, '/about');
    });

    test('a middleware prefetch neither leaves nor takes a data answer', async () => {
      const url = project.dataUrl('/en/about');
      const prefetch = { 'x-middleware-prefetch': '1' };
      expect((await expectSame(site, url, prefetch)).body).toBe('{}');
      expect((await expectMissThenHit(site, url)).body).toContain('pageProps');
      expect((await expectSame(site, url, prefetch)).body).toBe('{}');
    });

    test.each([
      ['/about', ['/about', '/fr/about', '/about?a=1'], ['/en/about', '/fr/about']],
      ['/', ['/', '/fr'], ['/en', '/fr']],
      ['/products/café', ['/products/caf%C3%A9'], ['/fr/products/caf%C3%A9']],
    ])('one purge of %s removes its HTML and data in every locale', async (path, pages, data) => {
      const urls = [...pages, ...data.map((each) => project.dataUrl(each))];
      for (const url of [...urls, '/products/9']) await expectMissThenHit(site, url);
      await site.cached.control({ invalidate: { paths: [path] } });
      for (const url of urls)
        expect([url, (await site.cached.get(url)).isHit]).toEqual([url, false]);
      expect((await site.cached.get('/products/9')).isHit).toBe(true);
    });

    if (project.basePath) {
      test('a RegExp rule does not see the base path', async () => {
        expect((await site.cached.get('/parts/other')).headers['cache-status']).toBeUndefined();
      });

      test('rules and purges may name the base path', async () => {
        const urls = ['/', '/fr/parts/echo?based', `${project.dataUrl('/en/parts/echo')}?based`];
        for (const url of urls) await expectMissThenHit(site, url);
        await site.cached.control({ invalidate: { paths: ['/shop', '/shop/parts/echo'] } });
        for (const url of urls) await expectMissThenHit(site, url);
      });
    }

    test('the tag of a component that was a hit reaches its page', async () => {
      await site.cached.get('/parts/echo');
      await expectMissThenHit(site, '/about');
      await setOnBoth(site, { title: 'Cap' });
      await site.cached.control({ invalidate: { tags: ['title'] } });
      expect((await expectMissThenHit(site, '/about')).body).toContain('<h1>Cap</h1>');
    });

    test('two users get their own pages and data', async () => {
      for (const url of ['/account', project.dataUrl('/en/account')]) {
        for (const user of ['ann', 'bob']) {
          expect((await expectMissThenHit(site, url, { cookie: `user=${user}` })).body).toContain(
            user,
          );
        }
      }
    });

    test.each(['private', 'no-store', NEXT_DEFAULT])('obeys a page that says "%s"', (value) =>
      expectNeverHit(site, `/headers?${new URLSearchParams({ value })}`),
    );

    test('under a rule with no ttl only what the page says counts', async () => {
      await expectNeverHit(site, '/own-headers');
      await expectMissThenHit(site, '/own-headers?value=s-maxage%3D600');
    });

    test('an error inside Suspense is not stored', async () => {
      await setOnBoth(site, { isFailing: true });
      expect((await expectNeverHit(site, '/flaky')).status).toBe(200);
      await setOnBoth(site, { isFailing: false });
      expect((await expectMissThenHit(site, '/flaky')).body).toContain('All is well');
    });

    test('a temporary redirect is not stored in its 200 form, as data', async () => {
      await setOnBoth(site, { isFailing: true });
      const answer = await expectNeverHit(site, `${project.dataUrl('/en/flaky')}?outcome=redirect`);
      expect([answer.status, answer.body]).toEqual([200, expect.stringContaining('__N_REDIRECT')]);
    });

    test('redirects and rewrites of next.config.js that look at the request still do', async () => {
      expect((await expectMissThenHit(site, '/conditional')).body).toContain('Variant a');
      expect((await expectSame(site, '/conditional', { 'x-plan': 'pro' })).status).toBe(307);
      const beta = await expectMissThenHit(site, '/conditional', { cookie: '_ga=beta' });
      expect(beta.body).toContain('Variant b');
    });
  });
}
