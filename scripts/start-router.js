// Installs, builds and serves apps/example-router.
const { runInRouterShop } = require('./router-shop');
const { runTurbo } = require('./turbo');

runTurbo('build', '--filter=@ssr-cache/express');
runInRouterShop('build');

void import('../apps/example-router/main.js');
