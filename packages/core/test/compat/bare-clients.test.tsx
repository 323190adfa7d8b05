/** @jsxImportSource @ssr-cache/core/compat */
import { useId } from 'react';
import {
  renderToStaticMarkup as plainStatic,
  renderToString as plainString,
} from 'react-dom/server';
import { renderToStaticMarkup, renderToString } from '@ssr-cache/core/compat';
import { live } from '@ssr-cache/core/react';
import { describeWith } from '#test/programs';
import { register } from 'prom-client';
import { BACKENDS } from '../stores/backends';
import { RENDERERS } from './support';

let renders = 0;
function Card({ title }) {
  renders += 1;
  return <p id={useId()}>Buy {title}</p>;
}

const Stock = live(() => <i>in stock</i>);
const Offer = () => (
  <div>
    <Card title="offer" />
    <Stock />
  </div>
);

async function countOf(result) {
  const { values } = await register.getSingleMetric('ssr_cache_requests_total').get();
  return (
    values.find(({ labels }) => labels.name === 'Card' && labels.result === result)?.value ?? 0
  );
}

for (const name of ['ioredis', 'redis', 'memcache-client', 'memcached']) {
  const backend = BACKENDS[name];

  describeWith(...backend.programs)(`a bare client of ${name}`, () => {
    const clients = [];
    let server;
    beforeAll(async () => {
      server = await backend.start();
    });
    afterEach(() => Promise.all(clients.splice(0).map((client) => backend.disconnect(client))));
    afterAll(() => server.stop());

    /** Each client has an in-process tier of its own, as another process would. */
    async function connect() {
      clients.push(await backend.connect(server));
      return clients.at(-1);
    }

    /** Renders through new clients until one has no need to run Card: a busy machine can miss a deadline. */
    async function untilShared(render, page, expected) {
      for (let attempt = 0; attempt < 20; attempt++) {
        const client = await connect();
        renders = 0;
        expect(await render(page, client)).toBe(expected);
        if (renders === 0) return client;
      }
      throw new Error('No entry was shared.');
    }

    test.each(RENDERERS)(
      'shares entries and templates through %s',
      async (label, render, plain) => {
        const page = (title) => (
          <div>
            {Array.from({ length: 48 }, (_, n) => (
              <Card key={n} title={`${label} ${n} é`} cache />
            ))}
            <Card title={title} from={label} cache templatized="title" />
          </div>
        );
        expect(await render(page('Hat'), await connect(), 60)).toBe(plain(page('Hat')));
        await untilShared(render, page('<&>'), plain(page('<&>')));
      },
    );

    test('shares an entry with a hole', async () => {
      const page = <Offer cache />;
      await untilShared(renderToString, page, plainString(page));
    });

    test('adds no doctype', async () => {
      const page = (
        <html>
          <head />
          <body>
            <Card title="document" cache />
          </body>
        </html>
      );
      await untilShared(renderToString, page, plainString(page));
    });

    test('static markup takes one render when nothing is missing, and counts each card once', async () => {
      let pages = 0;
      const Page = ({ titles }) => (
        <div>{(pages += 1) && titles.map((title) => <Card key={title} title={title} cache />)}</div>
      );
      const client = await connect();
      await renderToStaticMarkup(<Page titles={['a']} />, client);
      const [hits, misses] = [await countOf('hit'), await countOf('miss')];
      const page = <Page titles={['a', 'b']} />;
      expect(await renderToStaticMarkup(page, client)).toBe(plainStatic(page));
      expect([await countOf('hit'), await countOf('miss')]).toEqual([hits + 1, misses + 1]);
      pages = 0;
      await renderToStaticMarkup(page, client);
      expect(pages).toBe(1);
    });

    test('an entry is gone everywhere after `memLife`', async () => {
      const page = <Card title="brief" cache />;
      const render = (node, client) => renderToString(node, client, 60);
      await untilShared(render, page, plainString(page));
      const clock = jest.spyOn(Date, 'now').mockReturnValue(Date.now() + 61_000);
      renders = 0;
      await render(page, await connect()).finally(() => clock.mockRestore());
      expect(renders).toBe(1);
    });

    test('pages are served while the server is paused', async () => {
      const client = await connect();
      await renderToString(<Card title="before" cache />, client);
      await server.pause();
      try {
        for (const [label, render, plain] of RENDERERS) {
          const page = <Card title={`paused ${label}`} cache />;
          expect(await render(page, client)).toBe(plain(page));
        }
      } finally {
        server.resume();
      }
    });
  });
}
