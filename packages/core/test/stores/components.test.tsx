// The store cases for components, through the public API.
import { PassThrough } from 'node:stream';
import { text } from 'node:stream/consumers';
import { renderToString as plain } from 'react-dom/server';
import { ServerStyleSheet, styled } from 'styled-components';
import { createCache } from '@ssr-cache/core';
import { cached } from '@ssr-cache/core/react';
import * as server from '@ssr-cache/core/server';
import { describeWith } from '#test/programs';
import { BACKENDS, useBackend } from './backends';
import { closeCaches, closeLater, hang, QUIET, tap, until } from './support';

let prices, renders;

function Product({ id }) {
  renders += 1;
  return (
    <li>
      Product {id} costs {prices[id]}
    </li>
  );
}
const Card = cached(Product, { name: 'Card', tags: ({ id }) => [`product:${id}`] });
const grid = (Item) => (
  <ul>
    {prices.map((_, id) => (
      <Item key={id} id={id} />
    ))}
  </ul>
);

const RENDERERS = {
  renderToStringAsync: server.renderToStringAsync,
  renderToPipeableStream(node, options) {
    const out = new PassThrough();
    const onShellReady = () => stream.pipe(out);
    const stream = server.renderToPipeableStream(node, { ...options, onShellReady });
    return text(out);
  },
  renderToReadableStream: async (node, options) =>
    text(await server.renderToReadableStream(node, options)),
};

afterEach(closeCaches);

for (const name of ['ioredis', 'redis', 'memcache-client']) {
  const backend = BACKENDS[name];
  describeWith(...backend.programs)(name, () => {
    const running = useBackend(backend);
    let shared;
    let tests = 0;
    beforeEach(() => {
      prices = Array(48).fill(1);
      shared = backend.storeOf(running.client, { prefix: `${++tests}:` });
    });

    function start(options = {}) {
      const store = tap(shared);
      const cache = closeLater(createCache({ ...QUIET, store, verify: 0, ...options }));
      /** Renders the grid, and says how many cards were rendered and whether it came out right. */
      async function render(renderer = server.renderToStringAsync) {
        const expected = plain(grid(Product));
        renders = 0;
        const html = await renderer(grid(Card), { cache });
        return html === expected ? renders : html;
      }
      return { store, cache, render };
    }

    test.each(Object.keys(RENDERERS))(
      '%s finds the card listed, takes 48 in two reads, then none',
      async (how) => {
        const [a, b] = [start(), start()];
        expect(await a.render(RENDERERS[how])).toBe(48);
        await a.cache.close();
        await b.cache.invalidate({ tags: ['unrelated'] });

        b.store.calls.length = 0;
        expect(await b.render(RENDERERS[how])).toBe(0);
        expect(await b.render(RENDERERS[how])).toBe(0);
        expect(b.store.calls.map(([method]) => method)).toEqual(['get', 'get', 'get']);
      },
    );

    test('the first styled page of each process has its CSS in React’s order', async () => {
      const Tinted = styled.i(({ $order }) => ({ order: $order }));
      const Tile = () => <Tinted $order={1} />;
      const Cached = cached(Tile, { name: 'Tile' });
      async function pageAndCss(render, Item) {
        const sheet = new ServerStyleSheet();
        const page = [<Item key="first" />, <Tinted key="second" $order={2} />];
        return (await render(sheet.collectStyles(page))) + sheet.getStyleTags();
      }
      const expected = await pageAndCss(plain, Tile);
      for (let processes = 0; processes < 3; processes++) {
        const { cache } = start();
        const render = (node) => server.renderToStringAsync(node, { cache });
        expect(await pageAndCss(render, Cached)).toBe(expected);
        await cache.close();
      }
    });

    test('a purge that has not been heard of yet is no mismatch', async () => {
      const events = [];
      const [a, b] = [start(), start({ verify: 1, onEvent: ({ type }) => events.push(type) })];
      await b.cache.invalidate({ tags: ['unrelated'] });
      await b.render(server.renderToString);
      prices[7] = 2;
      await a.cache.invalidate({ tags: ['product:7'] });
      expect(await b.render(server.renderToString)).toBe(48);
      await b.cache.invalidate({ tags: ['unrelated'] });
      await b.render(server.renderToString);
      expect(new Set(events)).toEqual(new Set(['miss', 'hit']));

      prices[7] = 3;
      await b.render(server.renderToString);
      await until(() => events.includes('mismatch'));
    });

    test('a new process renders only the purged card, and keeps and shares it', async () => {
      const a = start();
      await a.render();
      await a.cache.close();
      prices[7] = 2;
      await start().cache.invalidate({ tags: ['product:7'] });

      const b = start();
      expect([await b.render(), await b.render()]).toEqual([1, 0]);
      await b.cache.close();
      expect(await start().render()).toBe(0);
      expect(await start({ version: '2' }).render()).toBe(48);
    });

    test('renderToString obeys another process’s purge of a component’s name', async () => {
      const [a, b] = [start({ syncInterval: 50 }), start()];
      await a.cache.invalidate({ tags: ['unrelated'] });
      expect(await a.render(server.renderToString)).toBe(48);
      prices[7] = 2;
      await b.cache.invalidate({ components: ['Card'] });
      await until(async () => (await a.render(server.renderToString)) === 48);
      expect(await a.render(server.renderToString)).toBe(0);
    });

    test('a store that never answers costs the hits and nothing else', async () => {
      const a = start({ storeTimeout: 50 });
      a.store.before = hang;
      expect([await a.render(), await a.render()]).toEqual([48, 0]);
    });
  });
}
