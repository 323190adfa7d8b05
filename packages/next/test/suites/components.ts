import { until } from '../support/client';
import { expectSame, setOnBoth } from '../support/expect';

export function componentsSuite(site) {
  describe('cached components', () => {
    test('cards of links and images are real hits, across URLs and routes', async () => {
      await expectSame(site, '/parts/cards/1');
      await site.cached.control({ set: { events: [], cardRenders: 0 } });
      await expectSame(site, '/parts/cards/2?sort=new');
      await expectSame(site, '/parts/other');
      expect(await site.cached.results('Card')).toEqual(['hit', 'hit', 'hit']);
      expect((await site.cached.control()).cardRenders).toBe(0);
    });

    test('relative links, router readers and ids are right on every page and locale', async () => {
      const paths = ['/parts/cards/1', '/parts/cards/2?a=b', '/parts/other', '/parts/other?a=c'];
      for (const path of [...paths, ...paths.map((each) => `/fr${each}`), ...paths]) {
        await expectSame(site, path);
      }
      for (const name of ['Anchor', 'Nav', 'Query', 'Field']) {
        expect(await site.cached.results(name)).toContain('hit');
      }
    });

    test.each([
      ['head', '>From the component</title>'],
      ['dynamic', '"dynamicIds":['],
      ['script', '/early.js'],
      ['priority-image', 'rel="preload" as="image"'],
      ['styled-jsx', 'color:teal'],
      ['styled-components', 'color:hotpink'],
      ['meta', '<meta name="hoisted"'],
      ['preload', '/font.woff2'],
      ['eager-image', 'href="/eager.png"'],
    ])('a hit keeps the effect of %s', async (name, effect) => {
      await expectSame(site, `/parts/effect?name=${name}`);
      expect((await expectSame(site, `/parts/effect?name=${name}&again`)).body).toContain(effect);
      expect(await site.cached.results(name)).toEqual(['miss', 'hit']);
    });

    test('Suspense content that React moves is not lost', async () => {
      await expectSame(site, '/parts/effect?name=suspense');
      await expectSame(site, '/parts/effect?name=suspense');
      expect(await site.cached.results('suspense')).toEqual(['miss', 'hit']);
    });

    test('reactContexts given in _document key the contexts of the app', async () => {
      await expectSame(site, '/parts/effect?name=theme');
      await site.cached.control({ set: { themedRenders: 0 } });
      await expectSame(site, '/parts/effect?name=theme');
      expect((await site.cached.control()).themedRenders).toBe(0);
    });

    test('deep skips links and both style libraries beneath a reader', async () => {
      for (const title of ['Hat', 'Cap', 'Hat', 'Cap']) {
        await setOnBoth(site, { title, deepRenders: 0 });
        const { body } = await expectSame(site, '/parts/effect?name=deep');
        for (const part of ['color:navy', 'color:hotpink', `>${title}</a>`]) {
          expect(body).toContain(part);
        }
      }
      expect(await site.cached.results('deep')).toEqual(['miss', 'miss', 'hit', 'hit']);
      expect((await site.cached.control()).deepRenders).toBe(0);
    });

    test('on the Edge runtime they just render', async () => {
      expect((await expectSame(site, '/parts/edge')).body).toContain('<h1>At the edge</h1>');
    });

    test('a draft neither reads nor leaves an entry', async () => {
      const draft = { cookie: await site.cached.draftCookie() };
      for (const path of ['/parts/echo', '/parts/isr/built']) {
        for (const headers of [draft, {}, draft, {}]) {
          const { body } = await expectSame(site, path, headers);
          expect(body.includes('Secret draft')).toBe(headers === draft);
        }
      }
      expect(await site.cached.results('Title')).toContain('hit');
    });

    test('a purge wins over a request that had read its data already', async () => {
      await site.cached.control({ set: { isHeld: true } });
      const slow = site.cached.get('/parts/slow');
      await until(async () => (await site.cached.control()).waiting > 0);
      await setOnBoth(site, { title: 'Cap' });
      await site.cached.control({ invalidate: { tags: ['title'] } });
      await site.cached.control({ set: { isHeld: false } });
      expect((await slow).body).toContain('<h1>Hat</h1>');
      await expectSame(site, '/parts/echo');
    });
  });
}
