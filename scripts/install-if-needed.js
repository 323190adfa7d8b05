// Lets `npm start`, `npm test` and `npm run bench` work on a fresh clone, and after a pull. As a
// command it also installs the packages under test/ that it is given, or all of them.
const { execSync } = require('node:child_process');
const { join } = require('node:path');
const { isInstalled } = require('./is-installed');

const root = join(__dirname, '..');
const TEST_PACKAGES = ['libraries', 'react-versions', 'servers', 'servers/react-router-7'];

function installIfNeeded(cwd) {
  if (isInstalled(cwd)) return;
  execSync('npm ci --include=dev --no-audit --no-fund', { cwd, stdio: 'inherit' });
}

installIfNeeded(root);
if (require.main === module) {
  const names = process.argv.length > 2 ? process.argv.slice(2) : TEST_PACKAGES;
  for (const name of names) installIfNeeded(join(root, 'test', name));
}

module.exports = { installIfNeeded };
