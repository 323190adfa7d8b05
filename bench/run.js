// Runs every benchmark, or those named: `npm run bench -- components pages`.
const { spawnSync } = require('node:child_process');
const { existsSync, readdirSync } = require('node:fs');
const { cpus } = require('node:os');
const { join } = require('node:path');

const entryOf = (name) => join(__dirname, name, 'index.js');
const all = readdirSync(__dirname).filter((name) => existsSync(entryOf(name)));
const chosen = process.argv.length > 2 ? process.argv.slice(2) : all;

const unknown = chosen.filter((name) => !all.includes(name));
if (unknown.length > 0) {
  console.error(`No benchmark is called ${unknown.join(' or ')}. Choose from: ${all.join(', ')}.`);
  process.exit(2);
}

console.log(`Node ${process.version}, ${cpus().length} cores, ${cpus()[0].model}`);
for (const name of chosen) {
  console.log(`\n== ${name} ==`);
  const { status } = spawnSync(process.execPath, [entryOf(name)], { stdio: 'inherit' });
  if (status !== 0) process.exitCode = 1;
}
