// node bench/pages [cpu | nonces | miss | memory] [an app's work, or the requests in the flood]
process.env.NODE_ENV = 'production';
require('../support/install');
const { execFileSync } = require('node:child_process');
const { join } = require('node:path');
const { compareCpu } = require('./cpu');
const { compareMisses } = require('./miss');
const { compareNonces } = require('./nonces');

const [part, detail] = process.argv.slice(2);
const floodSize = detail ?? '50000';

const runs = (name) => part === undefined || part === name;

async function main() {
  if (runs('cpu')) {
    await compareCpu(60_000, { fast: 1000, slow: 24 });
    await compareCpu(600_000, { fast: 500, slow: 3 });
  }
  if (runs('nonces')) await compareNonces();
  if (runs('miss')) await compareMisses(detail);
  if (runs('memory')) {
    console.log(
      `\nHeap and buffers retained after ${floodSize} distinct URLs, with 16 MiB allowed`,
    );
    for (const kind of ['plain', 'variants']) {
      const args = ['--expose-gc', join(__dirname, 'memory.js'), kind, floodSize];
      execFileSync(process.execPath, args, { stdio: 'inherit' });
    }
  }
}

main();
