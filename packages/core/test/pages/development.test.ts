// Page rules while `NODE_ENV` is `development`.
import { counting, startSite } from './support';

const TTL = { ttl: '1m' };

describe('in development', () => {
  async function start(config) {
    const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
    jest.replaceProperty(process, 'env', { ...process.env, NODE_ENV: 'development' });
    globalThis[Symbol.for('ssr-cache.warned')]?.clear();
    await startSite(counting(), TTL, { enabled: undefined, ...config });
    const site = await startSite(counting(), TTL, { enabled: undefined, ...config });
    return { answers: [await site.see(), await site.see()], warnings: warn.mock.calls, site };
  }
  afterEach(() => jest.restoreAllMocks());

  test('page rules are off, and one line says so', async () => {
    const { answers, warnings, site } = await start({});
    expect([answers, site.reasons()]).toEqual([
      ['bypass: 1', 'bypass: 2'],
      ['dev', 'dev'],
    ]);
    expect(warnings).toEqual([[expect.stringMatching(/page rules are off.*enabled: true/)]]);
  });

  test('`enabled: true` turns them on', async () => {
    expect(await start({ enabled: true })).toMatchObject({
      answers: ['miss: 1', 'hit: 1'],
      warnings: [],
    });
  });
});
