// While the answer to a write waits for its purge, the response behaves as it always does.
import { setTimeout as sleep } from 'node:timers/promises';
import { mapStore, tap } from '../../../core/test/stores/support';
import { describeEachExpress, startApp } from './support';

describeEachExpress('%s', (_name, express) => {
  test.each([
    ['sends twice', (res) => expect(() => res.status(500).send('again')).toThrow('headers')],
    [
      'throws afterwards',
      () => {
        throw new Error('the audit log is down');
      },
    ],
  ])('a handler that %s still answers', async (_what, after) => {
    const store = Object.assign(tap(mapStore()), { before: () => sleep(10) });
    const config = { store, version: '1', pages: [{ path: '/', ttl: '1m', key: () => 1 }] };
    const site = await startApp(express, config, (app, ssr) =>
      app.use(ssr).post('/save', (_req, res) => {
        ssr.cache.invalidate({ tags: ['a'] }).catch(() => {});
        res.send('saved');
        after(res);
      }),
    );
    expect(await site.get('/save', {}, { method: 'POST' })).toMatchObject({
      status: 200,
      text: 'saved',
    });
    await site.cache.close();
  });
});
