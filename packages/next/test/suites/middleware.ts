import { expectMissThenHit, expectNeverHit, expectSame } from '../support/expect';

export function middlewareSuite(site) {
  describe('Next middleware', () => {
    test('runs for every request under a rule with no key', async () => {
      const paths = ['/guarded/a', '/fr/guarded/a', '/%67uarded/a'];
      for (const path of [...paths, site.project.dataUrl('/fr/guarded/a')]) {
        await expectNeverHit(site, path);
        await expectSame(site, path, { 'x-banned': '1' });
      }
      const newcomer = await expectSame(site, '/guarded/a', { 'x-newcomer': '1' });
      expect(newcomer.headers['set-cookie']).toEqual([expect.stringContaining('visit=first')]);
    });

    test('under a key, its own answers and cookies are not stored but its pages are', async () => {
      expect((await expectNeverHit(site, '/guarded/keyed', { 'x-banned': '1' })).status).toBe(308);
      await expectNeverHit(site, '/guarded/keyed', { 'x-newcomer': '1' });
      await expectNeverHit(site, '/guarded/keyed', { 'x-turned-away': '1' });
      await expectMissThenHit(site, '/guarded/keyed');

      const data = site.project.dataUrl('/en/guarded/keyed');
      await expectNeverHit(site, data, { 'x-nextjs-data': '1', 'x-banned': '1' });
      await expectMissThenHit(site, data, { 'x-nextjs-data': '1' });
    });

    test.each(['/split/open', '/split/keyed'])(
      'each visitor gets their rewrite of %s',
      async (path) => {
        for (const side of ['a', 'b', 'a']) {
          const answer = await expectNeverHit(site, path, { 'x-side': side });
          expect(answer.body).toContain(`Variant ${side}`);
        }
      },
    );

    test('a rewrite is stored under a key that is trusted', async () => {
      for (const side of ['a', 'b']) {
        const answer = await expectMissThenHit(site, '/split/trusted', { 'x-side': side });
        expect(answer.body).toContain(`Variant ${side}`);
      }
    });
  });
}
