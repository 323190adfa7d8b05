// `deep` on cards that use real libraries. An argument picks the shops whose name holds it.
process.env.NODE_ENV = 'production';
const { fork } = require('node:child_process');
const { once } = require('node:events');
const { join } = require('node:path');
const { loadShops } = require('./shops');

function row(label, ...cells) {
  console.log(`  ${label.padEnd(34)}${cells.map((cell) => cell.padStart(13)).join('')}`);
}

const times = (ratio) => `${ratio.toFixed(ratio < 10 ? 2 : 1)}x`;

/** An app has one stack, so each gets a process of its own. */
async function measure(name) {
  const child = fork(join(__dirname, 'measure.js'), [name], { execArgv: ['--expose-gc'] });
  let result;
  child.on('message', (message) => (result = message));
  const [code] = await once(child, 'close');
  if (code !== 0) throw new Error(`${name} failed.`);
  return result;
}

async function main(filter = '') {
  const { SHOPS } = await loadShops();
  console.log(
    "48 cards, shuffled for each visitor. Speed-ups and costs are against plain React's time",
  );
  row('', 'plain', 'all props', 'with a key', 'cold cost', 'heap/booked', 'claim/saved');
  for (const name of Object.keys(SHOPS).filter((each) => each.includes(filter))) {
    const { plainMs, deep, keyed, cold, memory, claim } = await measure(name);
    row(name, `${plainMs.toFixed(2)} ms`, ...[deep, keyed, cold, memory, claim].map(times));
  }
}

main(process.argv[2]).catch((error) => {
  console.error(error);
  process.exitCode = 1;
});
