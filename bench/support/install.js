// Require it in a benchmark that uses a package of bench/package.json.
const { join } = require('node:path');
const { installIfNeeded } = require('../../scripts/install-if-needed');

installIfNeeded(join(__dirname, '..'));
