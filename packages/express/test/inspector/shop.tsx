import { skipCache } from '@ssr-cache/core';
import { cached, live } from '@ssr-cache/core/react';
import { renderToString } from '@ssr-cache/core/server';
import { inspector, ssrCache } from '@ssr-cache/express';
import express from 'express';
import helmet from 'helmet';
import { Registry } from 'prom-client';

export const HOSTILE = `"'><img src=x onerror=alert(1)></textarea></style>&amp;`;

/** An app to which everything happens. Every secret in it holds the word SECRET. */
export function createShop(config = {}, bannerSize = 2000) {
  let ticks = 0;
  const Stock = live(function Stock() {
    return <i>3 left</i>;
  });
  const Card = cached(
    ({ id }) => (
      <p>
        SECRET-body {id}
        <Stock />
      </p>
    ),
    {
      name: 'Card',
      tags: ({ id }) => [`product:${id}`],
    },
  );
  const Clock = cached(() => <time title={`SECRET-${ticks++}`} />, { name: 'Clock' });
  const Hostile = cached(() => <b />, { name: HOSTILE });
  const Banner = () => (
    <h1>
      {Array.from({ length: bannerSize }, (_, key) => (
        <b key={key} />
      ))}
    </h1>
  );

  const ssr = ssrCache({
    registry: new Registry(),
    pages: [
      { path: '/products/:id', ttl: '1m' },
      {
        path: /^\/me$/,
        ttl: '1m',
        key: (_context, { req }) => req.headers.cookie ?? JSON.parse('SECRET'),
      },
    ],
    ...config,
  });
  const app = express().use(helmet({ contentSecurityPolicy: false }), ssr);
  app.use('/_cache', inspector(ssr.cache, { authorize: () => true }));
  app.get('/products/:id', (req, res) => {
    if (req.query.skip) skipCache(HOSTILE);
    if (req.query.login) res.cookie('sid', 'SECRET-set-cookie');
    res.send(
      renderToString(
        <>
          <Banner />
          <Card id={req.params.id} />
        </>,
      ),
    );
  });
  app.get('/me', (_req, res) => res.send('SECRET-page'));
  app.get('/odd', (_req, res) =>
    res.send(
      renderToString(
        <>
          <Clock />
          <Hostile format={String} />
        </>,
      ),
    ),
  );
  return { app, cache: ssr.cache };
}

export async function visit(origin, path, headers = {}) {
  const response = await fetch(origin + path, { headers });
  return { text: await response.text(), status: response.headers.get('cache-status') };
}

export async function visitEverything(origin) {
  const paths = ['/products/1', '/products/2?token=SECRET-query', '/me', '/odd'];
  for (const path of [...paths, ...paths, '/products/3?skip=1', '/products/3?login=1']) {
    await visit(origin, path);
  }
  await visit(origin, '/products/1', { cookie: 'sid=SECRET-cookie' });
  await visit(origin, '/products/1', { authorization: 'Bearer SECRET-token' });
  await visit(origin, '/me', { cookie: 'sid=SECRET-key' });
}
