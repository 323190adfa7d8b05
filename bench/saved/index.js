// The time that the metrics say was saved, over the time that was saved, in processes that have just
// started. An argument picks the apps whose name holds it.
const assert = require('node:assert');
const { join } = require('node:path');
const { runInRouterShop } = require('../../scripts/router-shop');
const { buildApp, startShop } = require('../example/shops');

const REQUESTS = 400;
/** How many of the requests are misses. They are spread evenly. */
const MISSES = [1, 2, 3, 10, 40];

const apps = join(__dirname, '../../apps');
const APPS = {
  'Express example': {
    build: () => buildApp('example'),
    server: join(apps, 'example/dist/server/main.js'),
  },
  'React Router example': {
    build: () => runInRouterShop('build'),
    server: join(apps, 'example-router/main.js'),
  },
  'Next example': {
    build: () => buildApp('example-next'),
    server: join(apps, 'example-next/start.js'),
  },
  'Data from an API': { server: join(__dirname, 'data-server.js'), level: 'data' },
};

async function claimedMsOf(shop) {
  const { bytes } = await shop.request({ path: '/metrics', encoding: 'identity' });
  const samples = String(bytes).matchAll(/^ssr_cache_render_saved_seconds_total\{.*\} (\S+)$/gm);
  return 1000 * [...samples].reduce((sum, [, seconds]) => sum + Number(seconds), 0);
}

/** Nonces differ for each answer, and Next repeats the query in its data. */
function contentOf({ bytes }) {
  return /<main.*<\/main>/s.exec(bytes)[0].replace(/ nonce="[^"]*"/g, '');
}

async function visit(side, serial) {
  const path = `/?n=${Math.floor((serial * side.misses) / REQUESTS)}`;
  const start = performance.now();
  const answer = await side.shop.request({ path, encoding: 'identity' });
  side.ms += performance.now() - start;
  return contentOf(answer);
}

/** The servers take turns, request by request. */
async function measure({ server, level = 'pages' }) {
  const sides = [];
  try {
    for (const misses of [0, ...MISSES]) {
      sides.push({ misses, ms: 0, shop: await startShop(server, misses > 0 ? level : 'off') });
    }
    const [off, ...cached] = sides;
    for (let serial = 0; serial < REQUESTS; serial++) {
      const expected = await visit(off, serial);
      for (const side of cached) assert.ok((await visit(side, serial)) === expected, 'wrong page');
    }
    const row = {};
    for (const { misses, ms, shop } of cached) {
      const ratio = (await claimedMsOf(shop)) / (off.ms - ms);
      row[`${misses} missed`] = Number(ratio.toFixed(2));
    }
    return row;
  } finally {
    for (const { shop } of sides) shop.stop();
  }
}

async function main(filter = '') {
  const rows = {};
  for (const [name, app] of Object.entries(APPS).filter(([each]) => each.includes(filter))) {
    app.build?.();
    rows[name] = await measure(app);
  }
  console.log(`Time saved as the metrics have it, over what was measured, in ${REQUESTS} requests`);
  console.table(rows);
}

void main(process.argv[2]);
