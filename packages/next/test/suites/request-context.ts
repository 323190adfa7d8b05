import { expectSame } from '../support/expect';

const ann = { cookie: 'user=ann' };
const bob = { cookie: 'user=bob' };

export function requestContextSuite(site) {
  describe('the request context', () => {
    test('drives keys, also for requests at the same time', async () => {
      const askAll = () =>
        Promise.all([ann, bob].map((who) => expectSame(site, '/parts/slow', who)));
      await askAll();
      await askAll();
      expect(await site.cached.results('Greeting')).toEqual(['miss', 'miss', 'hit', 'hit']);
    });

    test('does not reach a page that ISR makes on a first visit', async () => {
      await expectSame(site, '/parts/echo', ann);
      const { body } = await expectSame(site, '/parts/isr/first-visit', ann);
      expect(body).toContain('Hello nobody');
      expect(await site.cached.results('Greeting')).toEqual(['miss', 'bypass']);
      expect(await site.cached.results('Title')).toEqual(['miss', 'hit']);
    });

    test('does not reach a page that ISR makes again', async () => {
      await expectSame(site, '/parts/echo', ann);
      await site.cached.control({ revalidate: `${site.project.basePath}/parts/isr/built` }, ann);
      expect((await site.cached.get('/parts/isr/built', bob)).body).toContain('Hello nobody');
      expect(await site.cached.results('Greeting')).toEqual(['miss', 'bypass']);
    });
  });
}
