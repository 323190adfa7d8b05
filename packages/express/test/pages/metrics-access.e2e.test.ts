// Who may read which metrics.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import express from 'express';
import { Counter, Registry } from 'prom-client';
import { describeWith, freePort } from '#test/programs';
import { afterTest, clientOf, LOCAL, startApp, until } from './support';

function start(metrics, registry = new Registry()) {
  new Counter({ name: 'revenue_total', help: 'Revenue', registers: [registry] }).inc();
  return startApp(express, { metrics, registry }, (app, ssr) =>
    app.use(ssr, (_req, res) => res.status(401).send('the app')),
  );
}

async function seenBy(site, headers, path = '/metrics') {
  const { text } = await site.get(path, headers);
  if (text.includes('revenue_total')) return 'all';
  return text.includes('ssr_cache_max_bytes') ? 'ours' : text;
}

describe.each([undefined, '/metrics', { path: '/metrics' }])('with `metrics` %j', (metrics) => {
  test.each(['localhost:3000', '127.0.0.1', '[::1]:80'])('%s gets our series', async (host) => {
    expect(await seenBy(await start(metrics), { host })).toBe('ours');
  });

  test.each([
    { host: 'shop.test' },
    { host: 'localhost.shop.test' },
    { 'x-forwarded-for': '192.0.2.1' },
    { 'x-forwarded-proto': 'https' },
    { forwarded: 'for=192.0.2.1' },
    { 'x-real-ip': '192.0.2.1' },
    { via: '1.1 proxy' },
  ])('a request with %j goes on to the app', async (headers) => {
    expect(await seenBy(await start(metrics), { ...LOCAL, ...headers })).toBe('the app');
  });
});

test('a peer on another machine goes on to the app', async () => {
  const site = await startApp(express, {}, (app, ssr) => {
    const fromAfar = (req, _res, next) => {
      Object.defineProperty(req.socket, 'remoteAddress', { value: '192.0.2.1' });
      next();
    };
    app.use(fromAfar, ssr, (_req, res) => res.send('the app'));
  });
  expect(await seenBy(site, LOCAL)).toBe('the app');
});

test('our series keep the format and labels of the registry', async () => {
  const registry = new Registry(Registry.OPENMETRICS_CONTENT_TYPE);
  registry.setDefaultLabels({ shop: 'hats' });
  const { text } = await (await start(undefined, registry)).get('/metrics', LOCAL);
  expect(text).toMatch(/ssr_cache_max_bytes\{shop="hats"\}[^]*# EOF\n$/);
});

test('a token or `public` opens the whole registry to any machine', async () => {
  expect(await seenBy(await start({ token: 't' }), { authorization: 'Bearer t' })).toBe('all');
  expect(await seenBy(await start({ public: true }), {})).toBe('all');
  await expect(start({ public: true, token: 't' })).rejects.toThrow('metrics.public');
});

test('the first scrape that is passed by logs the cure', async () => {
  const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
  const site = await start();
  await site.get('/metrics', { 'user-agent': 'Firefox' });
  expect(warn).not.toHaveBeenCalled();
  for (let time = 0; time < 2; time++)
    await site.get('/metrics', { 'user-agent': 'Prometheus/3.5.0' });
  expect(warn.mock.calls).toEqual([[expect.stringContaining('metrics: { token }')]]);
  warn.mockRestore();
});

async function startNginx(originPort, directives) {
  const directory = mkdtempSync(join(tmpdir(), 'ssr-cache-nginx-'));
  const port = await freePort();
  const kinds = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'];
  const configuration = `daemon off; master_process off; pid nginx.pid; events {}
    http {
      access_log off; ${kinds.map((kind) => `${kind}_temp_path ${kind};`).join(' ')}
      server {
        listen 127.0.0.1:${port};
        location / { proxy_pass http://127.0.0.1:${originPort}; ${directives} }
      }
    }`;
  writeFileSync(join(directory, 'nginx.conf'), configuration);
  const child = spawn('nginx', ['-p', directory, '-c', 'nginx.conf', '-e', 'stderr'], {
    stdio: 'ignore',
  });
  const exited = once(child, 'exit');
  afterTest(async () => {
    child.kill();
    await exited;
    rmSync(directory, { recursive: true, force: true });
  });
  const nginx = clientOf(port);
  await until(() => nginx.get().catch(() => false));
  return nginx;
}

describeWith('nginx')('a visitor behind nginx on this machine', () => {
  const NEWER = 'proxy_http_version 1.1;';
  test.each([
    ['HTTP/1.0', 'proxy_http_version 1.0;', 'the app'],
    ['the Host', `${NEWER} proxy_set_header Host $host;`, 'the app'],
    ['the address', `${NEWER} proxy_set_header X-Forwarded-For $remote_addr;`, 'the app'],
    ['no sign of itself', NEWER, 'ours'],
  ])('that sends %s', async (_name, directives, expected) => {
    const nginx = await startNginx((await start()).port, directives);
    expect(await seenBy(nginx, {})).toBe(expected);
  });
});
