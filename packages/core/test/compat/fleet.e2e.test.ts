import { describeWith } from '#test/programs';
import { startMemcached } from '#test/store-servers';
import { useProject } from './project';

describeWith('memcached')('processes with a bare client', () => {
  const project = useProject('fleet');
  let server;
  beforeAll(async () => {
    server = await startMemcached();
  });
  afterAll(() => server.stop());

  const deploy = (price) => project.write('price.js', `module.exports = () => '${price}';`);

  async function run({ entry = 'main.js', color = 'red', lingerMs = 0, env = {} } = {}) {
    return JSON.parse(await project.node([entry, server.address, color, `${lingerMs}`], env));
  }

  /** On a busy machine a process may miss the store's deadline. */
  async function untilHit(options = {}) {
    for (let attempt = 0; attempt < 10; attempt++) {
      const { html, isHit } = await run(options);
      if (isHit) return html;
    }
    throw new Error('No process had a hit.');
  }

  test.each(['main.js', 'main.mjs'])(
    'share entries until any of the code changes: %s',
    async (entry) => {
      deploy('$1');
      expect(await untilHit({ entry })).toBe('<p class="red">$1</p>');
      deploy('$2');
      expect(await run({ entry })).toEqual({ html: '<p class="red">$2</p>', isHit: false });
    },
    60_000,
  );

  test('take SSR_CACHE_VERSION for the build', async () => {
    deploy('$3');
    await untilHit({ env: { SSR_CACHE_VERSION: 'one' } });
    expect((await run({ env: { SSR_CACHE_VERSION: 'two' } })).isHit).toBe(false);
  });

  test('keep apart two components from one factory, though each process meets only one', async () => {
    deploy('$4');
    await untilHit({ color: 'red' });
    expect((await run({ color: 'blue' })).html).toBe('<p class="blue">$4</p>');
  });

  test('exit after the client is ended, also when a poll falls due first', async () => {
    deploy('$5');
    expect((await run({ lingerMs: 1200 })).html).toContain('$5');
  });
});
