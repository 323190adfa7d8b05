// Next builds the pages. The custom server is ours to compile.
const { buildSync } = require('esbuild');

buildSync({
  absWorkingDir: __dirname,
  entryPoints: ['src/server.ts'],
  outdir: 'dist',
  bundle: true,
  platform: 'node',
  external: [
    '@ssr-cache/core',
    '@ssr-cache/express',
    '@ssr-cache/next',
    'express',
    'ioredis',
    'next',
  ],
});
