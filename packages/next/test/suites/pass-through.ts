import { until } from '../support/client';
import { expectMissThenHit, expectNeverHit, expectSame } from '../support/expect';

export function passThroughSuite(site) {
  describe('what passes through', () => {
    test('draft mode, even under a constant key that is trusted', async () => {
      await expectMissThenHit(site, '/constant');
      const cookie = await site.cached.draftCookie();
      const draft = await expectNeverHit(site, '/constant', { cookie });
      expect(draft.body).toContain('<h1>Secret draft</h1>');

      const guest = await expectSame(site, '/constant');
      expect([guest.isHit, guest.body.includes('Secret')]).toEqual([true, false]);
    });

    test('a server action, which can purge its page', async () => {
      const { body } = await expectMissThenHit(site, '/router/action');
      const form = new FormData();
      form.set(/name="(\$ACTION_ID_\w+)"/.exec(body)[1], '');
      form.set('title', 'Renamed');
      const answer = await fetch(site.cached.url('/router/action'), { method: 'POST', body: form });
      expect(await answer.text()).toContain('<h1>Renamed</h1>');
      expect((await site.cached.get('/router/action')).body).toContain('<h1>Renamed</h1>');
    });

    test('static assets, which no rule sees', async () => {
      const { body } = await site.cached.get('/variant-a');
      const script = /\/_next\/static\/[^"]+\.js/.exec(body)[0];
      for (const path of [script, '/note.txt']) {
        const { status, headers } = await expectNeverHit(site, path);
        expect([status, headers['cache-status']]).toEqual([200, undefined]);
      }
    });

    test('what ISR caches, with its 304', async () => {
      const { headers } = await expectNeverHit(site, '/router/static');
      expect(headers['x-nextjs-cache']).toBe('HIT');
      const again = await expectSame(site, '/router/static', { 'if-none-match': headers.etag });
      expect(again.status).toBe(304);
    });

    test('the fallback shell of an ISR page', async () => {
      const path = `/fallback/${site.kind}`;
      expect((await site.cached.get(path)).body).toContain('Loading');
      await site.cached.get(site.project.dataUrl(`/en${path}`));
      await until(async () => (await site.cached.get(path)).body.includes('Item'), 20_000);
      const { entries } = await site.cached.control();
      expect(entries.filter(({ layer }) => layer === 'page')).toEqual([]);
    });

    test('a missing page, whose answer depends on who asks', async () => {
      for (const path of ['/nowhere', '/gone']) {
        await expectSame(site, path, { 'sec-fetch-dest': 'image' });
        expect((await expectSame(site, path, { 'sec-fetch-dest': 'document' })).status).toBe(404);
      }
    });
  });
}
