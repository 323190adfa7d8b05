import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { afterTest, clientOf, until } from './support';

test.each(['express', 'express-4', 'node'])(
  '%s: OpenTelemetry costs no hit, and traces each',
  async (kind) => {
    const child = fork(join(__dirname, 'traced-server.js'), [kind]);
    afterTest(() => child.kill());
    const [{ port }] = await once(child, 'message');
    const see = (agent, lang, span) =>
      clientOf(port).see('/', {
        'user-agent': agent,
        'x-lang': lang,
        traceparent: `00-${span.repeat(32)}-${span.repeat(16)}-01`,
      });
    expect([
      await see('A', 'en', '1'),
      await see('B', 'en', '2'),
      await see('C', 'fr', '3'),
    ]).toEqual(['miss: en', 'hit: en', 'miss: fr']);
    await until(
      async () => child.send('spans') && `${(await once(child, 'message'))[0]}` === 'A,B,C',
    );
  },
);

test('Sentry costs no hit, and reports each request as it came', async () => {
  const child = fork(join(__dirname, '../../../../test/libraries/sentry-server.js'));
  afterTest(() => child.kill());
  const [{ port }] = await once(child, 'message');
  const see = (n, lang) =>
    clientOf(port).see('/', {
      'user-agent': `Browser/${n}`,
      'x-forwarded-for': `192.0.2.${n}`,
      'accept-language': lang,
      cookie: `_ga=${n}`,
    });
  expect([await see(1, 'en'), await see(2, 'en'), await see(3, 'fr')]).toEqual([
    'miss: en',
    'hit: en',
    'miss: fr',
  ]);
  await until(async () => {
    child.send('agents');
    return `${(await once(child, 'message'))[0]}` === 'Browser/1,Browser/2,Browser/3';
  });
});
