// Installs, builds and serves one of the example apps: node scripts/start.js <folder in apps/>
require('./install-if-needed');

const { execFileSync } = require('node:child_process');
const { join } = require('node:path');

const root = join(__dirname, '..');
const app = join(root, 'apps', process.argv[2]);
const { name, main } = require(join(app, 'package.json'));

process.env.TURBO_TELEMETRY_DISABLED = '1';
process.env.NEXT_TELEMETRY_DISABLED = '1';
process.env.NODE_ENV ??= 'production';

const turbo = [require.resolve('turbo/bin/turbo'), 'run', 'build', `--filter=${name}`];
execFileSync(process.execPath, [...turbo, '--output-logs=errors-only', '--ui=stream'], {
  cwd: root,
  stdio: 'inherit',
});

require(join(app, main));
