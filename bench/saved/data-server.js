// A server that spends its time on one loader, which fetches rows from a slow API on loopback.
const { once } = require('node:events');
const { createServer } = require('node:http');
const { cachedData, createCache } = require('@ssr-cache/core');
const { Registry } = require('prom-client');

const API_DELAY_MS = 10;
const ROWS = JSON.stringify(Array.from({ length: 48 }, (_, id) => ({ id, name: `Item ${id}` })));

async function listen(handler) {
  const server = createServer(handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}

async function main() {
  const api = await listen((_req, res) => setTimeout(() => res.end(ROWS), API_DELAY_MS));
  const registry = new Registry();
  const cache = createCache({ registry, enabled: process.env.CACHING !== 'off' });
  const fetchRows = async (path) => (await fetch(api + path)).json();
  const loadRows = cachedData(fetchRows, { name: 'rows', ttl: '1h', cache });

  const origin = await listen(async (req, res) => {
    if (req.url === '/metrics') return res.end(await registry.metrics());
    const rows = await loadRows(req.url);
    return res.end(`<main>${rows.map(({ name }) => name).join()}</main>`);
  });
  console.log(`The shop is at ${origin}`);
}

void main();
