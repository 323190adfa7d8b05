const { join } = require('node:path');
const { build } = require('esbuild');

const core = join(__dirname, '../../packages/core/src');

/**
 * Makes one file of a program in this folder, with the library's source and one version of React.
 * Some of these libraries are ES modules only, which Jest cannot load.
 */
async function bundle(entry, outfile, { major = 19, mode = 'production', platform = 'node' } = {}) {
  const isServer = platform === 'node';
  await build({
    entryPoints: [join(__dirname, entry)],
    outfile,
    bundle: true,
    platform,
    // As Node would: a library's build for servers, and one copy of each.
    mainFields: isServer ? ['main'] : undefined,
    jsx: 'automatic',
    logLevel: 'error',
    define: { 'process.env.NODE_ENV': JSON.stringify(mode) },
    alias: {
      '@ssr-cache/core/react': join(core, isServer ? 'react/index.ts' : 'react/browser.ts'),
      '@ssr-cache/core/adapter': join(core, 'adapter.ts'),
      '@ssr-cache/core/server': join(core, 'server/index.ts'),
      '@ssr-cache/core': join(core, 'index.ts'),
      ...(major === 18 && { react: 'react-18', 'react-dom': 'react-dom-18' }),
    },
  });
  return outfile;
}

module.exports = { bundle };
