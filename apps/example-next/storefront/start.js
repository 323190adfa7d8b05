const next = require.resolve('next/dist/bin/next');
const options = ['--hostname', process.env.HOST || '127.0.0.1'];
process.argv = [process.execPath, next, 'start', __dirname, ...options];
require(next);
