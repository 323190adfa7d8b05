// Installs, builds and serves one of the example apps: node scripts/start.js <folder in apps/>
require('./install-if-needed');

const { join } = require('node:path');
const { runTurbo } = require('./turbo');

const app = join(__dirname, '../apps', process.argv[2]);
const { name, main } = require(join(app, 'package.json'));

process.env.NEXT_TELEMETRY_DISABLED = '1';
process.env.NODE_ENV ??= 'production';

runTurbo('build', `--filter=${name}`);

require(join(app, main));
