// Runs a script of apps/example-router, which is no workspace: node scripts/router-shop.js <script>
const { execSync } = require('node:child_process');
const { join } = require('node:path');
const { installIfNeeded } = require('./install-if-needed');

const folder = join(__dirname, '../apps/example-router');

/** The packages must have been built. */
function runInRouterShop(script) {
  installIfNeeded(folder);
  const env = { ...process.env, NODE_ENV: 'production' };
  execSync(`npm run --silent ${script}`, { cwd: folder, stdio: 'inherit', env });
}

if (require.main === module) runInRouterShop(process.argv[2]);

module.exports = { runInRouterShop };
