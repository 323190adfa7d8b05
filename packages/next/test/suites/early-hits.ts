import { randomUUID } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { until } from '../support/client';
import { mainOf } from '../support/fleet';

/** `servers` has the `reads` fixture `uncached`, and under a rule with no `key`. */
export function earlyHitsSuite(project, servers) {
  const essenceOf = (answer) => ({
    status: answer.status,
    main: answer.status === 200 && mainOf(answer),
    framing: answer.headers['x-frame-options'],
  });

  /** Gives who answered, once it has seen that the answer is the uncached one. */
  async function answererOf(path, headers = {}) {
    const note = join(project.dir, `${randomUUID()}.note`);
    const answer = await servers.plain.get(path, { ...headers, 'x-note': note });
    expect(essenceOf(answer)).toEqual(essenceOf(await servers.uncached.get(path, headers)));
    if (!answer.isHit) return 'Next';
    await until(() => existsSync(note) && readFileSync(note, 'utf8'));
    return readFileSync(note, 'utf8') === 'true' ? 'hit after the router' : 'hit before it';
  }

  async function afterWarmUp(path) {
    for (let visit = 0; visit < 3; visit++) await answererOf(path);
    return answererOf(path);
  }

  test.each([
    ['/shows/nothing/early', 'hit before it'],
    ['/shows/nothing/framed', 'hit before it'],
    ['/shows/draft/proxied', 'hit after the router'],
  ])('%s is a %s', async (path, answerer) => {
    expect(await afterWarmUp(path)).toBe(answerer);
  });

  test.each(['/shows/nothing/moved', '/old-name'])(
    '%s, which a condition may send elsewhere, is left to the router',
    async (path) => {
      expect(await afterWarmUp(path)).toBe('hit after the router');
      expect(await answererOf(path, { cookie: 'beta=1' })).toBe('Next');
    },
  );

  test('a header that only the proxy may set is left to the router, which takes it off', async () => {
    const path = '/shows/cookie.theme/early';
    for (let visit = 0; visit < 3; visit++) await answererOf(path, { cookie: 'theme=dark' });
    expect(await answererOf(path, { cookie: 'theme=dark' })).toBe('hit before it');
    expect(await answererOf(path, { 'x-middleware-set-cookie': 'theme=dark' })).toBe('Next');
  });
}
