// The CPU for a day of members in the React Router example, from an empty cache. `MEMBERS=100` makes a short trial.
const assert = require('node:assert');
const { isPageHit, startShop, withoutNonce } = require('../../apps/example-router/test/shop.cjs');
const { runInRouterShop } = require('../../scripts/router-shop');
const { cpuOf } = require('../stack/measure');
const { concurrently } = require('../support/concurrently');
const { createDay } = require('./day');

const MEMBERS = Number(process.env.MEMBERS || 600);
const BLOCK = 20;
const AT_ONCE = 4;
const LEVELS = {
  off: 'no cache',
  components: 'data and components',
  pages: '+ a key for each user',
  personal: '+ personal instead',
};

/** The members log in before the clock starts. */
async function play({ shop, blocks }, members) {
  const cookies = [];
  for (const { name } of members) cookies.push(await shop.logIn(name));
  const answers = [];
  const before = await cpuOf(shop);
  await concurrently(members.length, AT_ONCE, async (index) => {
    answers[index] = [];
    for (const path of members[index].views)
      answers[index].push(await shop.visit(path, cookies[index]));
  });
  const all = answers.flat();
  blocks.push({
    cpu: (await cpuOf(shop)) - before,
    requests: all.length,
    hits: all.filter(isPageHit).length,
  });
  return all.map(withoutNonce);
}

function report(title, contenders, from) {
  const sum = ({ blocks }, field) =>
    blocks.slice(from).reduce((total, block) => total + block[field], 0);
  const rows = contenders.map((contender) => [
    LEVELS[contender.level],
    {
      'page hits %': Math.round((100 * sum(contender, 'hits')) / sum(contender, 'requests')),
      'CPU µs a request': Math.round(sum(contender, 'cpu') / sum(contender, 'requests')),
      'times cheaper': Number((sum(contenders[0], 'cpu') / sum(contender, 'cpu')).toFixed(2)),
    },
  ]);
  console.log(title);
  console.table(Object.fromEntries(rows));
}

async function main() {
  runInRouterShop('build');
  const day = createDay(MEMBERS);
  const contenders = [];
  try {
    const preload = ['--require', require.resolve('../example/report-cpu')];
    for (const level of Object.keys(LEVELS)) {
      contenders.push({ level, shop: await startShop(level, preload, 'gzip'), blocks: [] });
    }
    for (let from = 0; from < day.length; from += BLOCK) {
      const answers = [];
      for (const contender of contenders)
        answers.push(await play(contender, day.slice(from, from + BLOCK)));
      assert(answers[0].every(({ status }) => status === 200));
      for (const each of answers) assert.deepEqual(each, answers[0]);
    }
  } finally {
    for (const { shop } of contenders) shop.stop();
  }
  report(
    `${MEMBERS} members with eight views each. Every answer was the uncached one.`,
    contenders,
    0,
  );
  report('The second half', contenders, Math.floor(contenders[0].blocks.length / 2));
}

void main();
