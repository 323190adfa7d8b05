// Plain `next start`, on loopback unless HOST says otherwise.
const host = process.env.HOST || '127.0.0.1';
const next = require.resolve('next/dist/bin/next');
process.argv = [process.execPath, next, 'start', __dirname, '--hostname', host];
require(next);
