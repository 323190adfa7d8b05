// node server.js <on | off | claimed>
import { createRequestHandler } from '@react-router/express';
import { ssrCache } from '@ssr-cache/express';
import express from 'express';
import { isbot } from 'isbot';
import * as build from './build/server/index.js';

const mode = process.argv[2];
const shop = (globalThis.shop = { price: 1, loads: 0, renders: 0, reasons: [] });
const ssr = ssrCache({
  enabled: mode !== 'off',
  framework: 'react-router',
  context: (req) => (mode === 'claimed' ? { bot: isbot(req.get('user-agent')) } : {}),
  onEvent: ({ layer, reason }) => layer === 'page' && reason && shop.reasons.push(reason),
  pages: [
    { path: '/', ttl: '1m' },
    { path: '/reviews/:fate', ttl: '1m' },
    {
      path: '/products/:id',
      ttl: '1m',
      key: ({ bot }) => `${bot}`,
      tags: (_context, { params }) => [`product:${params.id}`],
    },
  ],
});

const server = express()
  .use(ssr, createRequestHandler({ build, getLoadContext: () => ({ shop }) }))
  .listen(0, '127.0.0.1', () => process.send(server.address()));
process.on('disconnect', () => process.exit());
process.on('message', async ({ purge }) => {
  if (purge) await ssr.cache.invalidate(purge);
  process.send(shop);
});
