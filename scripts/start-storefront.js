// Installs, builds and serves apps/example-next/storefront.
require('./install-if-needed');

const { buildStorefront } = require('../apps/example-next/storefront/build');
const { runTurbo } = require('./turbo');

process.env.NEXT_TELEMETRY_DISABLED = '1';

runTurbo('build', '--filter=@ssr-cache/next');
buildStorefront();

require('../apps/example-next/storefront/start');
