const { execFileSync } = require('node:child_process');

/** Runs `next build` here. `settings` are environment variables, such as `PROXY`. */
function buildStorefront(settings = {}, stdio = 'inherit') {
  const env = { ...process.env, NODE_ENV: 'production', NEXT_TELEMETRY_DISABLED: '1', ...settings };
  const next = require.resolve('next/dist/bin/next');
  execFileSync(process.execPath, [next, 'build'], { cwd: __dirname, env, stdio });
}

module.exports = { buildStorefront };
