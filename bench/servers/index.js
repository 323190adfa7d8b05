// node bench/servers [server]...
// Server CPU for a hit, and for a request that no rule covers, against a ready Buffer in the same
// server with no cache. They take turns, and each figure is the median of its rounds.
process.env.NODE_ENV = 'production';
const assert = require('node:assert');
const { fork } = require('node:child_process');
const { once } = require('node:events');
const { join } = require('node:path');
const { canRun, newerNode, NEWER_NODE_ADVICE, Shop } = require('../../test/servers/shops');
const { BROWSER_HEADERS, load } = require('../pages/client');
const { cpuOf } = require('../stack/measure');
const { median } = require('../support/median');

const PAGE = '/products/1';
const ROUNDS = 15;
const WARM_UP_ROUNDS = 10;
const PRELOAD = ['--require', join(__dirname, '../example/report-cpu.js')];
const GOALS = { hit: 1.5, 'no rule': 1.1 };

/** `count` is the requests in one round. A shop is a real build, under its framework's own server. */
const SERVERS = [
  { name: 'wrapFetch', count: 2000 },
  { name: 'Hono', count: 2000 },
  { name: 'Hono, middleware', count: 2000 },
  { name: 'Fastify', count: 2000 },
  { name: 'Fastify, cookies', count: 2000 },
  { name: 'React Router 7', count: 300, isShop: true },
  { name: 'React Router 8', count: 300, isShop: true },
  { name: 'TanStack Start', count: 2000, isShop: true },
];

async function startSmall(name, env) {
  const options = { env: { ...process.env, ...env }, execPath: newerNode, execArgv: PRELOAD };
  const child = fork(join(__dirname, 'server.js'), [name], options);
  const [port] = await once(child, 'message');
  return { port, child, stop: () => child.kill() };
}

async function measure({ server, path }, count) {
  const before = await cpuOf(server);
  await load(server.port, count, () => path, 8, BROWSER_HEADERS);
  return ((await cpuOf(server)) - before) / count;
}

const get = ({ port }, path) => fetch(`http://127.0.0.1:${port}${path}`);
const rendersOf = async (server) => (await (await get(server, '/admin')).json()).pages;

/** TanStack Start writes the time into each page. */
async function pageOf(server) {
  return (await (await get(server, PAGE)).text()).replace(/,u:\d{13}/g, '');
}

async function compare(plain, cached, count) {
  await pageOf(cached);
  assert.equal(await pageOf(cached), await pageOf(plain));
  await load(cached.port, 2, () => PAGE, 1, BROWSER_HEADERS);
  const renders = await rendersOf(cached);
  const contenders = [
    { label: 'ready Buffer', server: plain, path: '/ready', rounds: [] },
    { label: 'hit', server: cached, path: PAGE, rounds: [] },
    { label: 'no rule', server: cached, path: '/ready', rounds: [] },
  ];
  for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
    for (const each of contenders) {
      const micros = await measure(each, count);
      if (round >= 0) each.rounds.push(micros);
    }
  }
  assert.equal(await rendersOf(cached), renders, 'a request for the page was no hit');
  return contenders;
}

function print(name, [floor, ...others]) {
  const figures = others.map(({ label, rounds }) => {
    const ratio = median(rounds.map((micros, round) => micros / floor.rounds[round]));
    const verdict = ratio > GOALS[label] ? ` (over ${GOALS[label]}x)` : '';
    return `${label} ${median(rounds).toFixed(1)} µs, ${ratio.toFixed(2)}x${verdict}`;
  });
  const base = `${floor.label} ${median(floor.rounds).toFixed(1)} µs`;
  console.log(`  ${name.padEnd(18)}${[base, ...figures].join('; ')}`);
}

async function run({ name, count, isShop }) {
  if (isShop && !canRun(name)) return console.log(`  ${name} is skipped. ${NEWER_NODE_ADVICE}`);
  const shop = isShop ? new Shop(name) : undefined;
  const servers = [];
  try {
    shop?.build();
    for (const env of [{}, { CACHE: 'on' }]) {
      servers.push(await (shop ? shop.serve(env, PRELOAD) : startSmall(name, env)));
    }
    print(name, await compare(...servers, count));
  } finally {
    await Promise.all(servers.map((server) => server.stop()));
    shop?.remove();
  }
}

async function main() {
  const chosen = process.argv.slice(2);
  console.log("Server CPU per request, with a browser's 15 headers");
  for (const server of SERVERS) {
    if (chosen.length === 0 || chosen.includes(server.name)) await run(server);
  }
}

main();
