// Runs Turbo with its telemetry and Next's off: node scripts/turbo.js <task> [Turbo's options]
const { spawnSync } = require('node:child_process');
const { join } = require('node:path');

/** Ends the process if a task fails. */
function runTurbo(...args) {
  const env = { ...process.env, TURBO_TELEMETRY_DISABLED: '1', NEXT_TELEMETRY_DISABLED: '1' };
  const turbo = [require.resolve('turbo/bin/turbo'), 'run', ...args];
  const { status } = spawnSync(
    process.execPath,
    [...turbo, '--output-logs=errors-only', '--ui=stream'],
    { cwd: join(__dirname, '..'), stdio: 'inherit', env },
  );
  if (status !== 0) process.exit(status ?? 1);
}

if (require.main === module) runTurbo(...process.argv.slice(2));

module.exports = { runTurbo };
