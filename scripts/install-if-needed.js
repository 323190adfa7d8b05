// Lets `npm start`, `npm test` and `npm run bench` work on a fresh clone. As a command it also
// installs the libraries and the releases of React that only tests and benchmarks use.
const { execSync } = require('node:child_process');
const { existsSync } = require('node:fs');
const { join } = require('node:path');

const root = join(__dirname, '..');

function installIfNeeded(cwd) {
  // npm writes this file last, so an install that was cut short is done again.
  if (existsSync(join(cwd, 'node_modules', '.package-lock.json'))) return;
  execSync('npm ci --include=dev --no-audit --no-fund', { cwd, stdio: 'inherit' });
}

installIfNeeded(root);
if (require.main === module) {
  for (const name of ['libraries', 'react-versions']) installIfNeeded(join(root, 'test', name));
}

module.exports = { installIfNeeded };
