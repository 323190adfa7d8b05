// Prints the aggregated metrics of two workers that each serve one page three times.
const cluster = require('node:cluster');
const { once } = require('node:events');
const { createServer } = require('node:http');
const { wrapHandler } = require('@ssr-cache/core');
const { AggregatorRegistry } = require('prom-client');

const aggregator = new AggregatorRegistry();

async function primary() {
  const workers = [cluster.fork(), cluster.fork()];
  await Promise.all(workers.map((worker) => once(worker, 'message')));
  process.stdout.write(await aggregator.clusterMetrics());
  for (const worker of workers) worker.kill();
}

async function worker() {
  const handler = wrapHandler((_req, res) => res.end('Hi'), { pages: [{ path: '/', ttl: '1m' }] });
  const server = createServer(handler).listen({ port: 0, host: '127.0.0.1', exclusive: true });
  await once(server, 'listening');
  for (let n = 0; n < 3; n++) {
    const response = await fetch(`http://127.0.0.1:${server.address().port}/`);
    await response.text();
  }
  process.send('served');
}

if (cluster.isPrimary) primary();
else worker();
