import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { cachedData } from '@ssr-cache/core';
import express from 'express';
import { describeWith, freePort } from '#test/programs';
import { afterTest, clientOf, startApp, until } from './support';

const configurationFor = (port) => `vcl 4.1;
  import xkey;
  backend shop { .host = "127.0.0.1"; .port = "${port}"; }
  sub vcl_recv {
    if (req.method == "PURGE") {
      set req.http.purged = xkey.purge(req.http.xkey);
      return (synth(200));
    }
  }`;

async function startVarnish(originPort) {
  const directory = mkdtempSync(join(tmpdir(), 'ssr-cache-varnish-'));
  const file = join(directory, 'shop.vcl');
  writeFileSync(file, configurationFor(originPort));
  const port = await freePort();
  const where = ['-n', join(directory, 'state'), '-a', `127.0.0.1:${port}`, '-f', file];
  const child = spawn(
    'varnishd',
    ['-F', '-j', 'none', '-T', 'none', '-s', 'malloc,16m', ...where],
    { stdio: 'ignore' },
  );
  const exited = once(child, 'exit');
  afterTest(async () => {
    child.kill();
    await exited;
    rmSync(directory, { recursive: true, force: true });
  });
  const varnish = clientOf(port);
  const purge = (tags) => varnish.get('/', { xkey: tags.join(' ') }, { method: 'PURGE' });
  await until(() => purge(['none']).catch(() => false));
  return { ...varnish, purge };
}

describeWith('varnishd')('behind Varnish', () => {
  test.each([
    ['sent whole', 'whole', false],
    ['streamed', 'streamed', false],
    ['purged softly', 'whole', true],
  ])('a new price shows in a page that is %s', async (_name, way, soft) => {
    const prices = { 'café noir': 1, tea: 1 };
    const getPrice = cachedData((id) => prices[id], {
      name: 'price',
      tags: ([id]) => [`product:${id}`],
    });
    const config = {
      pages: [{ path: '/:way/:id', ttl: '1h', staleWhileRevalidate: '1h' }],
      tagHeader: 'xkey',
      onPurge: ({ tags }) => varnish.purge(tags),
    };
    const shop = await startApp(express, config, (app, ssr) =>
      app.use(ssr).get('/:way/:id', async (req, res) => {
        res.set('Cache-Control', 's-maxage=3600');
        if (req.params.way === 'streamed') res.flushHeaders();
        res.end(`${await getPrice(req.params.id)}`);
      }),
    );
    const varnish = await startVarnish(shop.port);
    const priceOf = async (id) => (await varnish.get(`/${way}/${encodeURIComponent(id)}`)).text;
    async function isInVarnish(id) {
      const before = shop.arrivals;
      await priceOf(id);
      return shop.arrivals === before;
    }
    for (const id of Object.keys(prices)) await until(() => isInVarnish(id));

    prices['café noir'] = 2;
    await shop.cache.invalidate({ tags: ['product:café noir'], soft });
    // The stale page may be served for a moment, but Varnish must not keep it.
    if (soft) await until(() => isInVarnish('café noir'));
    expect([await priceOf('café noir'), await isInVarnish('tea')]).toEqual(['2', true]);
  });
});
