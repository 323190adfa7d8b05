import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { mainOf } from '../support/fleet';
import { NEXT_MAJOR } from '../support/project';
import { askAsRouter, changePrice, sessionOf } from '../support/visits';

const [ANN, BOB] = ['ann', 'bob'].map((name) => ({ cookie: sessionOf(name) }));
const testOn16 = NEXT_MAJOR >= 16 ? test : test.skip;

function outcomeOf({ isHit, headers }) {
  return isHit ? 'hit' : (/detail="?([\w-]+)/.exec(headers['cache-status'])?.[1] ?? 'miss');
}

/** `servers` has the `reads` fixture `uncached`, under a rule with no `key`, and with one. */
export function oneLineRuleSuite(project, servers) {
  /** Gives what the cache did for each visitor, once it has seen that they got the uncached page. */
  async function play(path, visitors, server = servers.plain) {
    const outcomes = [];
    for (const headers of visitors) {
      const answer = await server.get(path, headers);
      expect(mainOf(answer)).toBe(mainOf(await servers.uncached.get(path, headers)));
      outcomes.push(outcomeOf(answer));
    }
    return outcomes;
  }

  /** Gives the visitor's headers after a write that leads to `path`. */
  async function write({ cookie }, path, referer = '/') {
    const { headers } = await servers.plain.post(`/save?to=${path}`, {}, { cookie, referer });
    const own = cookie.split('; ')[0];
    return { cookie: `${own}; ${headers['set-cookie'][0].split(';')[0]}` };
  }

  test('members share a page that reads nothing of them', async () => {
    const visitors = [ANN, BOB, { authorization: 'Bearer cat' }, {}];
    expect(await play('/shows/nothing/1', visitors)).toEqual(['miss', 'hit', 'hit', 'hit']);
  });

  test.each([
    ['/shows/cookie.session/1', ANN],
    ['/shows/header.cookie/1', ANN],
    ['/shows/header.authorization/1', { authorization: 'Bearer a' }],
    ['/shows/header.x-api-key/1', { 'x-api-key': 'k'.repeat(16) }],
    ['/shows/header.x-user/proxied', ANN],
  ])('%s is stored for guests, and never for the visitor whom it names', async (path, member) => {
    const outcomes = await play(path, [{}, {}, member, member, member, {}]);
    expect(outcomes.slice(3)).toEqual(['identity', 'identity', 'hit']);
    expect(outcomes[2]).not.toBe('hit');
  });

  test('a page on the Edge runtime has read everything', async () => {
    const outcomes = await play('/edge-page', [{}, {}, {}, ANN, BOB, ANN]);
    expect([outcomes[2], ...outcomes.slice(4)]).toEqual(['hit', 'identity', 'identity']);
  });

  test('a short cookie is stored on second sight, for all who have it', async () => {
    const dark = ({ cookie }) => ({ cookie: `${cookie}; theme=dark` });
    const outcomes = await play('/shows/cookie.theme/1', [dark(ANN), dark(ANN), dark(BOB), BOB]);
    expect(outcomes.map((outcome) => outcome === 'hit')).toEqual([false, false, true, false]);
  });

  test('so is each variant after the eighth', async () => {
    const hits = [];
    for (let variant = 1; variant <= 9; variant++) {
      const visitor = { 'accept-language': `l${variant}` };
      const outcomes = await play('/shows/header.accept-language/1', [visitor, visitor, visitor]);
      hits.push(outcomes.indexOf('hit'));
    }
    expect(hits).toEqual([1, 1, 1, 1, 1, 1, 1, 1, 2]);
  });

  test.each(['theme', 'a=1;\ttheme=dark', 'theme =dark', 'theme=dark; theme=light'])(
    'the page for the cookies %j is not that of other visitors',
    async (cookie) => {
      const others = [{}, { cookie: 'theme=dark' }];
      const path = `/shows/cookie.theme/odd-${cookie.length}`;
      const outcomes = await play(path, [{ cookie }, { cookie }, { cookie }, ...others]);
      expect(outcomes[2]).toBe('hit');
    },
  );

  test('members who arrive together with guests each get their own page', async () => {
    const visitors = [{}, ANN, BOB, {}, BOB, ANN, {}, ANN];
    await Promise.all(visitors.map((visitor) => play('/shows/cookie.session/2', [visitor])));
    expect(await play('/shows/cookie.session/2', [{ cookie: 'other=1' }])).toEqual(['hit']);
  });

  test('draft mode skips a page that other cookies hit', async () => {
    const manifest = readFileSync(join(project.distDir, 'prerender-manifest.json'), 'utf8');
    const draft = { cookie: `__prerender_bypass=${JSON.parse(manifest).preview.previewModeId}` };
    expect(await play('/shows/draft/1', [ANN, BOB, draft])).toEqual(['miss', 'hit', 'draft']);
  });

  test('under `context` and `key`, a cookie that the page reads still selects it', async () => {
    // The page shows the theme's first letter, so the first two agree.
    const themes = { ann: 'dark', bob: 'dusk', cat: 'pale' };
    const visitors = Object.entries(themes).map(([name, theme]) => ({
      cookie: `${sessionOf(name)}; theme=${theme}`,
    }));
    const outcomes = await play('/keyed/theme', [...visitors, visitors[2]], servers.keyed);
    expect(outcomes.map((outcome) => outcome === 'hit')).toEqual([false, false, false, true]);
  });

  test('under `context` alone, cookies skip the cache', async () => {
    const outcomes = await play('/shows/nothing/2', [{}, {}, ANN], servers.keyed);
    expect(outcomes).toEqual(['miss', 'hit', 'cookie']);
  });

  test('in a custom server, which may sign visitors in by itself, cookies skip the cache', async () => {
    const outcomes = await play('/shows/storage/1', [{}, {}, ANN], await project.start('signs in'));
    expect(outcomes).toEqual(['miss', 'hit', 'cookie']);
  });

  describe('behind the proxy', () => {
    test('its cookies and headers do not split a page, and each hit has its own', async () => {
      const path = '/shows/nothing/proxied';
      expect(await play(path, [{}, ANN, { 'x-unusual': '1' }])).toEqual(['miss', 'hit', 'hit']);
      const cookieOfHit = async () => (await servers.plain.get(path)).headers['set-cookie'][0];
      expect(await cookieOfHit()).not.toBe(await cookieOfHit());
    });

    test('a page that reads a cookie which it has just set is keyed on that', async () => {
      const [north, south] = [{}, { 'x-region': 'south' }];
      const outcomes = await play('/shows/cookie.region/proxied', [north, north, north, south]);
      expect(outcomes.map((outcome) => outcome === 'hit')).toEqual([false, false, true, false]);
      for (let visit = 0; visit < 3; visit++) {
        const answer = await servers.plain.get('/shows/cookie.visit/proxied');
        const [cookie] = answer.headers['set-cookie'][0].split(';');
        expect(`visit=${mainOf(answer).split(' ')[0]}`).toBe(cookie);
      }
    });

    test('what it tells every guest is no identity', async () => {
      const outcomes = await play('/shows/header.x-language/proxied', [{}, {}, {}, ANN]);
      expect(outcomes.at(-1)).toBe('hit');
    });
  });

  describe('after a write that purges nothing', () => {
    test('its visitor still hits a page that has not read them', async () => {
      await play('/shows/nothing/3', [{}]);
      expect(await play('/shows/nothing/3', [await write(ANN, '/')])).toEqual(['hit']);
    });

    test('a page that has read them is rendered', async () => {
      const visitor = { cookie: 'theme=ann' };
      const outcomes = await play('/shows/cookie.theme/2', [visitor, visitor, visitor]);
      expect(outcomes.at(-1)).toBe('hit');
      changePrice(project);
      const writer = await write(visitor, '/');
      await play('/shows/cookie.theme/2', [writer]);
      changePrice(project);
      await play('/shows/cookie.theme/2', [writer]);
    });

    test('so are the pages that it came from and led to, also after another write', async () => {
      const [from, to] = ['/shows/nothing/from', '/shows/nothing/to'];
      for (const path of [from, to]) expect(await play(path, [ANN, ANN])).toContain('hit');
      changePrice(project);
      const writer = await write(await write(ANN, to, `http://shop.test${from}`), '/');
      for (const path of [from, to]) expect(await play(path, [writer])).toEqual(['own-write']);
    });
  });

  describe('requests of Next’s router', () => {
    testOn16('share a page whatever they come from, unless their hash is wrong', async () => {
      const path = '/shows/nothing/4';
      const answers = [];
      for (const from of ['/a', '/b']) {
        answers.push(await askAsRouter(servers.plain, path, { 'next-url': from }));
      }
      expect(answers.map(outcomeOf)).toEqual(['miss', 'hit']);
      const wrong = (server) => server.get(`${path}?_rsc=wrong`, { rsc: '1', 'next-url': '/a' });
      const [actual, expected] = await Promise.all([servers.plain, servers.uncached].map(wrong));
      expect([actual.status, actual.isHit]).toEqual([expected.status, false]);
    });

    test('get an intercepted route only from where it intercepts', async () => {
      const seen = [];
      for (const from of ['/album', '/', '/album', '/']) {
        const answer = await askAsRouter(servers.plain, '/picture/1', { 'next-url': from, ...ANN });
        seen.push(`${outcomeOf(answer)} ${/in a dialog|on a page/.exec(answer.body)}`);
      }
      expect(seen).toEqual([
        'miss in a dialog',
        'miss on a page',
        'hit in a dialog',
        'hit on a page',
      ]);
    });
  });
}
