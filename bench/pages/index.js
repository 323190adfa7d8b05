// node bench/pages [cpu | memory] [requests in the flood]
process.env.NODE_ENV = 'production';
const { execFileSync } = require('node:child_process');
const { join } = require('node:path');
const { compareCpu } = require('./cpu');

const [part, floodSize = '50000'] = process.argv.slice(2);

async function main() {
  if (part !== 'memory') {
    await compareCpu(60_000, { fast: 1000, slow: 24 });
    await compareCpu(600_000, { fast: 500, slow: 3 });
  }
  if (part !== 'cpu') {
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
