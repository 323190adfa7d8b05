// What a flood of distinct URLs leaves in memory: node --expose-gc memory.js <kind> <requests>
// The requests enter through the handler, with no socket. A million take about two minutes.
const assert = require('node:assert');
const { once } = require('node:events');
const { IncomingMessage, ServerResponse } = require('node:http');
const { Duplex } = require('node:stream');
const { setTimeout: sleep } = require('node:timers/promises');
const { addTags, wrapHandler } = require('@ssr-cache/core');

const MAX_BYTES = 16 * 1024 * 1024;
const BATCH = 50;

/** Tiny pages are the worst case: nearly all that they retain is bookkeeping. */
const KINDS = {
  plain: { label: 'tiny pages' },
  variants: {
    label: 'tiny pages with Vary, cookies and tags',
    rule: { key: () => 'all' },
    cookie: (id) => `session=${id}; cart=${id}-1`,
    prepare(res, id) {
      addTags(`product:${id}`, 'catalogue');
      res.setHeader('Vary', 'Accept-Language');
      if (id % 10 === 0) res.setHeader('Cache-Control', 'private');
    },
  },
};

async function retainedBytes() {
  for (let pass = 0; pass < 3; pass++) {
    globalThis.gc();
    await sleep(20);
  }
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

async function send(handler, fields) {
  const socket = new Duplex({ read() {}, write: (_chunk, _encoding, done) => done() });
  const req = Object.assign(new IncomingMessage(socket), fields);
  const res = new ServerResponse(req);
  res.assignSocket(socket);
  handler(req, res);
  await once(res, 'finish');
  socket.destroy();
}

async function flood(handler, kind, first, count) {
  for (let start = first; start < first + count; start += BATCH) {
    const batch = Array.from({ length: BATCH }, (_, index) => {
      const id = start + index;
      const headers = { host: 'shop.test', ...(kind.cookie && { cookie: kind.cookie(id) }) };
      return send(handler, { id, headers, method: 'GET', url: `/products/${id}?ref=${id}` });
    });
    await Promise.all(batch);
  }
}

async function main(kind, count) {
  const app = (req, res) => {
    kind.prepare?.(res, req.id);
    res.writeHead(200, { 'Content-Type': 'text/html' }).end(`<h1>${req.url}</h1>`);
  };
  const pages = [{ path: '/products/:id', ttl: '1h', ...kind.rule }];
  const handler = wrapHandler(app, { maxBytes: MAX_BYTES, pages });
  await flood(handler, kind, 0, 500);
  await handler.cache.clear();

  const before = await retainedBytes();
  await flood(handler, kind, 500, count);
  const ratio = ((await retainedBytes()) - before) / MAX_BYTES;
  const { entries, bytes } = handler.cache.stats();
  assert.ok(bytes > MAX_BYTES * 0.99 && bytes <= MAX_BYTES, 'the cache is not full');
  console.log(`  ${kind.label.padEnd(40)}${ratio.toFixed(2)}x maxBytes, ${entries} pages`);
}

main(KINDS[process.argv[2]], Number(process.argv[3]));
