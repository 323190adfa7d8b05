// A whole gzip hit on a page with 20 nonces, against nothing but one gzip of that page.
const assert = require('node:assert');
const { gzipSync } = require('node:zlib');
const { median } = require('../support/median');
const { load } = require('./client');
const { startNode } = require('./contenders');

const PATH = '/products/1';
const [ROUNDS, HITS, GZIPS] = [15, 1000, 50];

function gzipMicros(page) {
  const before = process.cpuUsage();
  for (let count = 0; count < GZIPS; count++) gzipSync(page);
  const { user, system } = process.cpuUsage(before);
  return (user + system) / GZIPS;
}

async function compareNonces() {
  const server = await startNode('nonces', 60_000);
  const get = () =>
    fetch(`http://127.0.0.1:${server.port}${PATH}`, { headers: { 'accept-encoding': 'gzip' } });
  try {
    await (await get()).text();
    const hit = await get();
    const page = await hit.text();
    const [, nonce] = /'nonce-(.+)'/.exec(hit.headers.get('content-security-policy'));
    assert.equal(page.split(nonce).length - 1, 20);
    assert.equal(hit.headers.get('content-encoding'), 'gzip');

    await load(server.port, 5 * HITS, () => PATH);
    const ratios = [];
    for (let round = 0; round < ROUNDS; round++) {
      const before = await server.usage();
      await load(server.port, HITS, () => PATH);
      const after = await server.usage();
      assert.equal(after.renders, before.renders);
      ratios.push((after.cpuMicros - before.cpuMicros) / HITS / gzipMicros(Buffer.from(page)));
    }
    const size = hit.headers.get('content-length') / gzipSync(page).length;
    console.log(`\nA gzip hit with 20 nonces, against one gzip of its page`);
    console.log(`  ${median(ratios).toFixed(2)}x the CPU, ${size.toFixed(2)}x the bytes`);
  } finally {
    server.stop();
  }
}

module.exports = { compareNonces };
