// Runs a script of apps/example-router, which is no workspace: node scripts/router-shop.js <script>
const { spawnSync } = require('node:child_process');
const { join } = require('node:path');
const { installIfNeeded } = require('./install-if-needed');

const folder = join(__dirname, '../apps/example-router');

/** The packages must have been built. Ends the process if the script fails. */
function runInRouterShop(script) {
  installIfNeeded(folder);
  const env = { ...process.env, NODE_ENV: 'production' };
  // React Router warns of each flag of its next version, so its output shows only on a failure.
  const run = spawnSync(`npm run ${script}`, { cwd: folder, env, shell: true, encoding: 'utf8' });
  if (run.status === 0) return;
  console.error(run.stdout, run.stderr);
  process.exit(run.status ?? 1);
}

if (require.main === module) runInRouterShop(process.argv[2]);

module.exports = { runInRouterShop };
