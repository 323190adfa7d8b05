// Server CPU per request. The contenders take turns, and each figure is the median of its rounds.
const assert = require('node:assert');
const { once } = require('node:events');
const { get } = require('node:http');
const { buffer } = require('node:stream/consumers');
const { gunzipSync } = require('node:zlib');
const { median } = require('../support/median');
const { BROWSER_HEADERS, load } = require('./client');
const { canStartProxy, startNode, startProxy } = require('./contenders');
const { catalogue } = require('./page');

const PATH = '/products/1';
const ROUNDS = 21;

/** A browser's 15 headers, and earlier middleware that reads some. */
const WITH_READERS = { floor: 'readers-buffer', headers: BROWSER_HEADERS };

/** `floor` names the contender that a figure is divided by. */
const CONTENDERS = [
  { name: 'http-buffer', label: 'node:http, ready Buffer', floor: 'http-buffer' },
  { name: 'wrapHandler', label: 'wrapHandler hit', floor: 'http-buffer' },
  { name: 'varnishd', label: 'Varnish hit', floor: 'http-buffer', isProxy: true },
  { name: 'nginx', label: 'nginx hit', floor: 'http-buffer', isProxy: true },
  { name: 'express-buffer', label: 'Express, ready Buffer' },
  { name: 'ssrCache', label: 'ssrCache hit' },
  { name: 'ssrCache-key', label: 'ssrCache hit, context and key' },
  { name: 'readers-buffer', label: 'Express, readers, Buffer', ...WITH_READERS },
  { name: 'readers-ssrCache', label: 'ssrCache hit, readers', ...WITH_READERS },
  { name: 'apicache', label: 'apicache hit' },
  { name: 'cacheable-response', label: 'cacheable-response hit', isSlow: true },
  { name: 'uncached', label: 'no cache', isSlow: true },
];

async function checkPage({ label, port }, expected) {
  const headers = { host: 'shop.test', 'accept-encoding': 'gzip' };
  const request = get({ host: '127.0.0.1', port, path: PATH, headers, agent: false });
  const [response] = await once(request, 'response');
  const body = await buffer(response);
  const isGzip = response.headers['content-encoding'] === 'gzip';
  assert.ok((isGzip ? gunzipSync(body) : body).toString() === expected, `${label}: wrong page`);
  return isGzip;
}

async function measure(contender, count) {
  const before = await contender.usage();
  await load(contender.port, count, () => PATH, 8, contender.headers);
  const after = await contender.usage();
  const renders = contender.name === 'uncached' ? count : 0;
  assert.equal(after.renders - before.renders, renders, `${contender.label}: renders`);
  return (after.cpuMicros - before.cpuMicros) / count;
}

function print(contenders, pageBytes) {
  console.log(`\nServer CPU per request: a ${Math.round(pageBytes / 1000)} kB page, a gzip client`);
  for (const { label, rounds, floor = 'express-buffer' } of contenders) {
    const base = contenders.find(({ name }) => name === floor);
    const ratio = median(rounds.map((micros, round) => micros / base.rounds[round]));
    const figures = `${median(rounds).toFixed(1).padStart(8)} µs ${ratio.toFixed(2).padStart(7)}x`;
    console.log(`  ${label.padEnd(30)}${figures} ${base.label}`);
  }
}

/** `counts` are the requests in one round, for contenders that do and do not compress each time. */
async function compareCpu(bytes, counts) {
  const expected = catalogue(bytes)();
  const countOf = ({ isSlow }) => (isSlow ? counts.slow : counts.fast);
  const contenders = [];
  try {
    for (const entry of CONTENDERS.filter(({ name, isProxy }) => !isProxy || canStartProxy(name))) {
      const server = await (entry.isProxy ? startProxy : startNode)(entry.name, bytes);
      const contender = { ...entry, ...server, rounds: [] };
      contenders.push(contender);
      await checkPage(contender, expected);
      assert.ok(await checkPage(contender, expected), `${entry.label}: not compressed`);
      await load(server.port, 12 * countOf(entry), () => PATH, 8, entry.headers);
    }
    for (let round = 0; round < ROUNDS; round++) {
      for (const each of contenders) each.rounds.push(await measure(each, countOf(each)));
    }
    print(contenders, expected.length);
  } finally {
    await Promise.all(contenders.map((contender) => contender.stop()));
  }
}

module.exports = { checkPage, compareCpu };
