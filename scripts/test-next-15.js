// Runs the Next package's tests on Next 15, which cannot be installed beside Next 16.
// Further arguments go to Jest. NEXT_VERSION picks another release.
require('./install-if-needed');

const { execSync, spawnSync } = require('node:child_process');
const { mkdtempSync, rmSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { devDependencies } = require('../package.json');
const core = require('../packages/core/package.json');

const root = join(__dirname, '..');
const fixtureNeeds = ['react', 'react-dom', 'ioredis', 'styled-components', 'bson', 'decimal.js'];
const dependencies = {
  ...core.dependencies,
  ...Object.fromEntries(fixtureNeeds.map((name) => [name, devDependencies[name]])),
  // Next 15's API routes assign to req.query, which Express 5 does not allow.
  express: devDependencies['express-4'].replace('npm:express@', ''),
  next: process.env.NEXT_VERSION ?? '~15.5.0',
};

const folder = mkdtempSync(join(tmpdir(), 'ssr-cache-next-'));
try {
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ private: true, dependencies }));
  execSync('npm install --no-audit --no-fund', { cwd: folder, stdio: 'inherit' });
  execSync('npm run build', { cwd: root, stdio: 'inherit' });
  console.log(`Next ${require(join(folder, 'node_modules/next/package.json')).version}`);

  const args = [require.resolve('jest/bin/jest'), 'packages/next/', ...process.argv.slice(2)];
  const env = { ...process.env, NEXT_PROJECTS_DIR: folder };
  process.exitCode =
    spawnSync(process.execPath, args, { cwd: root, env, stdio: 'inherit' }).status ?? 1;
} finally {
  rmSync(folder, { recursive: true, force: true });
}
