const HITS = /^ssr_cache_requests_total\{layer="component",name="Title",result="hit"\} (\d+)/m;

export function processSuite(site) {
  describe('however often Next loads the package', () => {
    test('API routes and route handlers read the same counters', async () => {
      const paths = ['/api/metrics', '/stats', ...(site.kind === 'http' ? ['/metrics'] : [])];
      const readAll = () =>
        Promise.all(
          paths.map(async (path) => {
            const url = path === '/metrics' ? site.cached.origin + path : site.cached.url(path);
            const response = await fetch(url, { headers: { authorization: 'Bearer secret' } });
            return Number(HITS.exec(await response.text())[1]);
          }),
        );
      await site.cached.get('/parts/echo');
      const [before] = await readAll();
      await site.cached.get('/parts/echo');
      expect(await readAll()).toEqual(paths.map(() => before + 1));
    });

    test('metricsHandler asks for its token', async () => {
      expect((await site.cached.get('/stats')).status).toBe(401);
      expect((await site.cached.get('/stats', { authorization: 'Bearer wrong' })).status).toBe(401);
    });

    test('a route handler purges what the Pages Router stored', async () => {
      await site.cached.get('/parts/echo');
      await site.cached.post('/stats', { components: ['Title'] });
      await site.cached.get('/parts/echo');
      expect(await site.cached.results('Title')).toEqual(['miss', 'miss']);
    });

    test('nothing goes wrong or warns', async () => {
      await site.cached.get('/parts/cards/1');
      const { events } = await site.cached.control();
      expect(events.filter(({ type }) => type === 'error')).toEqual([]);
      expect(site.cached.output).not.toContain('ssr-cache:');
    });
  });
}
