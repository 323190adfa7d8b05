// Cached components against plain React. An argument picks the scenarios whose label holds it.
process.env.NODE_ENV = 'production';
const { execFileSync } = require('node:child_process');
const { join } = require('node:path');
const { setFlagsFromString } = require('node:v8');
const { runInNewContext } = require('node:vm');
const { version } = require('react');
const { loadJsx } = require('../support/load-jsx');
const { reportFlatness, reportMemory } = require('./scale');
const { measure } = require('./speed');

setFlagsFromString('--expose-gc');
global.gc = runInNewContext('gc');

function row(label, ...cells) {
  console.log(`  ${label.padEnd(30)}${cells.map((cell) => cell.padStart(12)).join('')}`);
}

function showSpeedUp({ speedUp }) {
  return `${speedUp.toFixed(speedUp < 10 ? 2 : 1)}x`;
}

/** V8's background compiler can hold on to a finished render, which would count as its memory. */
function reportMisses() {
  const flags = ['--expose-gc', '--no-concurrent-recompilation'];
  execFileSync(process.execPath, [...flags, join(__dirname, 'miss.js')], { stdio: 'inherit' });
}

async function main(filter = '') {
  const { SCENARIOS } = await loadJsx(join(__dirname, 'scenarios.jsx'));
  console.log(`Speed with the cache, as a multiple of plain React ${version}'s`);
  row('', 'plain', 'string', 'stream', 'claim/saved');
  for (const scenario of SCENARIOS.filter(({ label }) => label.includes(filter))) {
    const { strings, streams, claim } = await measure(scenario);
    const plain = `${strings.plainMicros.toFixed(0)} µs`;
    row(
      scenario.label,
      plain,
      showSpeedUp(strings),
      showSpeedUp(streams),
      claim ? `${claim.toFixed(2)}x` : '',
    );
  }
  if ('miss'.includes(filter)) reportMisses();
  if ('scale'.includes(filter)) {
    reportMemory();
    await reportFlatness();
  }
}

main(process.argv[2]).catch((error) => {
  console.error(error);
  process.exitCode = 1;
});
