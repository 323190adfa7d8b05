import { lazy, Suspense } from 'react';
import { renderToString as renderPlain } from 'react-dom/server';
import { cached } from '@ssr-cache/core/react';
import {
  renderToPipeableStream,
  renderToString,
  renderToStringAsync,
} from '@ssr-cache/core/server';
import { startSite, stopClock } from '../../pages/support';

const RENDERERS = {
  renderToString: (res, element) => res.end(renderToString(element)),
  renderToStringAsync: async (res, element) => res.end(await renderToStringAsync(element)),
  renderToPipeableStream(res, element) {
    const stream = renderToPipeableStream(element, { onAllReady: () => stream.pipe(res) });
  },
};

const componentHits = (site) =>
  site.events.filter(({ type, layer }) => type === 'hit' && layer === 'component').length;

describe.each(Object.entries(RENDERERS))('%s', (_name, send) => {
  /** `/first` records the card and its price, and `/second` holds them from a hit. */
  async function startShop() {
    const state = { price: 1 };
    const PlainPrice = () => <b>{state.price}</b>;
    const Price = cached(PlainPrice, { name: 'Price', ttl: '10s', tags: ['price'] });
    const Card = cached(
      () => (
        <div>
          <Price />
        </div>
      ),
      { name: 'Card' },
    );
    const site = await startSite((_req, res) =>
      send(
        res,
        <main>
          <Card />
        </main>,
      ),
    );
    const expected = () =>
      renderPlain(
        <main>
          <div>
            <PlainPrice />
          </div>
        </main>,
      );
    await site.get('/first');
    return Object.assign(site, { state, expected });
  }

  test.each([{ tags: ['price'] }, { components: ['Price'] }, { components: ['Card'] }])(
    '%j purges the pages that hold it, from a miss or a hit',
    async (what) => {
      const site = await startShop();
      await site.get('/second');
      expect([componentHits(site), await site.see('/second')]).toEqual([
        1,
        `hit: ${site.expected()}`,
      ]);
      await site.cache.invalidate(what);
      expect([await site.outcome('/first'), await site.outcome('/second')]).toEqual([
        'miss',
        'miss',
      ]);
    },
  );

  test(`a page ends with what is left of a component's lifetime`, async () => {
    const clock = stopClock();
    const site = await startShop();
    clock.advance(9000);
    await site.get('/second');
    expect([componentHits(site), await site.outcome('/second')]).toEqual([1, 'hit']);
    site.state.price = 2;
    clock.advance(1000);
    for (const path of ['/first', '/second'])
      expect(await site.see(path)).toBe(`miss: ${site.expected()}`);
  });
});

test(`each request's context reaches component keys through awaits and a stream`, async () => {
  const key = (_props, { user }) => user;
  const Greeting = cached(({ name }) => <p>{name}</p>, { name: 'Greeting', key });
  const site = await startSite(
    async (req, res) => {
      await new Promise((resolve) => setTimeout(resolve, 2));
      const Later = lazy(
        () =>
          new Promise((resolve) =>
            setTimeout(resolve, 2, { default: () => <Greeting name={req.url} /> }),
          ),
      );
      RENDERERS.renderToPipeableStream(
        res,
        <Suspense>
          <Later />
        </Suspense>,
      );
    },
    {},
    { pages: [], context: async (req) => ({ user: req.url }) },
  );
  const users = ['/ann', '/bob', '/cy'];
  const expected = users.map((user) =>
    renderPlain(
      <Suspense>
        <p>{user}</p>
      </Suspense>,
    ),
  );
  for (const hits of [0, 3]) {
    const answers = await Promise.all(users.map((user) => site.get(user)));
    expect([answers.map(({ text }) => text), componentHits(site)]).toEqual([expected, hits]);
  }
});

test('the purge after a mismatch is no write of the visitor’s', async () => {
  let renders = 0;
  const Counter = cached(() => <b>{renders}</b>, { name: 'Counter' });
  const app = (_req, res) => res.end(renderToString(<Counter />) + renders++);
  const site = await startSite(app, { ttl: '1m', key: () => 'all' }, { verify: 1 });
  await site.get('/first');
  const { headers } = await site.get('/second');
  expect(site.events.map(({ type }) => type)).toContain('mismatch');
  expect(headers['set-cookie']).toBeUndefined();
});
