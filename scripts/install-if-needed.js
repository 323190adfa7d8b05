// Lets `npm start`, `npm test` and `npm run bench` work on a fresh clone, and after a pull. As a
// command it also installs the libraries and the releases of React that only tests and benchmarks use.
const { execSync } = require('node:child_process');
const { join } = require('node:path');
const { isInstalled } = require('./is-installed');

const root = join(__dirname, '..');

function installIfNeeded(cwd) {
  if (isInstalled(cwd)) return;
  execSync('npm ci --include=dev --no-audit --no-fund', { cwd, stdio: 'inherit' });
}

installIfNeeded(root);
if (require.main === module) {
  for (const name of ['libraries', 'react-versions']) installIfNeeded(join(root, 'test', name));
}

module.exports = { installIfNeeded };
