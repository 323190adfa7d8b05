import { once } from 'node:events';
import { until } from '../support/client';
import { expectMissThenHit, expectSame, setOnBoth } from '../support/expect';

const PAGE = '/router/dynamic';
const titleIsInHead = ({ body }) => body.split('</head>')[0].includes('<title>Streamed metadata');

// How Next cuts a streamed page into scripts depends on timing, so those are compared by content.
export function appRouterSuite(site) {
  describe('App Router', () => {
    test('caches a dynamic page', () => expectMissThenHit(site, '/router/action'));

    test.each([
      ['RSC first', ['rsc', 'html']],
      ['HTML first', ['html', 'rsc']],
    ])('HTML and RSC payloads stay apart: %s', async (_, order) => {
      const ask = { html: () => site.cached.get(PAGE), rsc: () => site.cached.getRsc(PAGE) };
      const types = { html: /^text\/html/, rsc: /^text\/x-component/ };
      for (const isHit of [false, true]) {
        for (const kind of order) {
          const answer = await ask[kind]();
          expect(answer.headers['content-type']).toMatch(types[kind]);
          expect(answer).toMatchObject({ isHit, body: expect.stringContaining('Late part') });
        }
      }
    });

    test('an RSC payload is shared once two visitors agree, despite its random id', async () => {
      const ask = (name) => site.cached.getRsc('/router/everyone', { cookie: `session=${name}` });
      // Now and then Next sends its rows in another order, which keeps the net shut until a purge.
      await until(async () => {
        await site.cached.control({ invalidate: { paths: ['/router/everyone'] } });
        await ask('ann');
        await ask('bob');
        const { isHit, body } = await ask('eve');
        return isHit && body.includes('The same for everyone');
      }, 10_000);
    });

    test('an RSC request at the URL of stored HTML gets what Next would answer', async () => {
      await expectMissThenHit(site, '/router/action?_rsc=wrong');
      const [actual, expected] = await Promise.all(
        [site.cached, site.uncached].map((each) =>
          each.get('/router/action?_rsc=wrong', { rsc: '1' }),
        ),
      );
      expect(actual.status).toBe(expected.status);
      expect(actual.headers['content-type']).toBe(expected.headers['content-type']);
    });

    test('a prefetch stays apart from the payload, and one purge removes all three', async () => {
      const askAll = async () => [
        await site.cached.getRsc(PAGE, { 'next-router-prefetch': '1' }),
        await site.cached.getRsc(PAGE),
        await site.cached.get(PAGE),
      ];
      await askAll();
      const answers = await askAll();
      expect(answers.map(({ isHit }) => isHit)).toEqual([true, true, true]);
      expect(answers.map(({ body }) => body.includes('Late part'))).toEqual([false, true, true]);

      await site.cached.control({ invalidate: { paths: [PAGE] } });
      expect((await askAll()).map(({ isHit }) => isHit)).toEqual([false, false, false]);
    });

    test('a bot that reads only HTML gets its metadata in the head', async () => {
      const bot = { 'user-agent': 'Twitterbot/1.0' };
      await site.cached.get(PAGE, { 'user-agent': 'Firefox' });
      expect((await site.cached.get(PAGE, { 'user-agent': 'Safari' })).isHit).toBe(true);
      expect((await site.cached.get(PAGE, { 'user-agent': 'Googlebot' })).isHit).toBe(false);
      for (const isHit of [false, true]) {
        const answer = await site.cached.get(PAGE, bot);
        expect([answer.isHit, titleIsInHead(answer)]).toEqual([isHit, true]);
      }
    });

    test('a nonce in the request reaches that answer alone', async () => {
      const withNonce = (nonce) => ({ 'content-security-policy': `script-src 'nonce-${nonce}'` });
      await expectSame(site, '/router/action', withNonce('first'));
      expect((await expectMissThenHit(site, '/router/action')).body).not.toContain('first');
      const second = await expectSame(site, '/router/action', withNonce('second'));
      expect(second.body).toContain('nonce="second"');
    });

    describe.each(['get', 'getRsc'])('inside Suspense, by %s', (method) => {
      test.each(['error', 'not-found', 'redirect'])(
        'a 200 with %s is not stored',
        async (outcome) => {
          const ask = () => site.cached[method](`/router/late/${outcome}`);
          await site.cached.control({ set: { isFailing: true } });
          expect(await ask()).toMatchObject({ status: 200, isHit: false });

          await site.cached.control({ set: { isFailing: false } });
          const body = expect.stringContaining('All is well');
          expect(await ask()).toMatchObject({ isHit: false, body });
          expect(await ask()).toMatchObject({ isHit: true, body });
        },
      );
    });

    test('a part that is left to the browser on purpose is no error', async () => {
      expect((await site.cached.get('/router/late/no-ssr')).body).toContain('<!--$!-->');
      expect((await site.cached.get('/router/late/no-ssr')).isHit).toBe(true);
    });

    test('a miss streams, and a client that leaves stores no half page', async () => {
      await site.cached.control({ set: { isHeld: true } });
      const response = await site.cached.open('/router/late/fine');
      await once(response, 'data');
      response.destroy();
      await site.cached.control({ set: { isHeld: false } });
      await until(async () => (await site.cached.control()).waiting === 0);
      expect((await site.cached.get('/router/late/fine')).body).toContain('All is well');
    });

    test('a large stale page is refreshed in the background', async () => {
      await site.cached.get('/router/large');
      await site.cached.control({ set: { title: 'Cap' } });
      await until(async () => {
        const { isHit, body } = await site.cached.get('/router/large');
        expect(isHit).toBe(true);
        return body.includes('<li>Cap 2999</li>');
      }, 20_000);
      expect(site.cached.output).not.toContain('MaxListenersExceededWarning');
    });

    test('addTags() in a server component behind Suspense tags the page', async () => {
      await site.cached.get(PAGE);
      expect((await site.cached.get(PAGE)).isHit).toBe(true);
      await site.cached.control({ invalidate: { tags: ['late'] } });
      expect((await site.cached.get(PAGE)).isHit).toBe(false);
    });

    test('cached() just renders, in server and in client components', async () => {
      expect((await site.cached.get(PAGE)).body).toContain(
        '<i>Hat</i><b>Hat</b><u>Not yet</u><div><div><b>Far</b>',
      );
      await setOnBoth(site, { title: 'Cap' });
      expect((await site.cached.get(`${PAGE}?again`)).body).toContain('<i>Cap</i><b>Cap</b>');
      for (const id of ['a', 'b']) await expectSame(site, `/router/shared/${site.kind}-${id}`);
      expect(await site.cached.results('ClientCard')).toEqual([]);
    });
  });
}
