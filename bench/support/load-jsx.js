const { createRequire } = require('node:module');
const { build } = require('esbuild');

/** Compiles and loads a JSX file with the files that it imports. Packages stay as they are. */
async function loadJsx(path, plugins = []) {
  const { outputFiles } = await build({
    entryPoints: [path],
    bundle: true,
    packages: 'external',
    platform: 'node',
    jsx: 'automatic',
    write: false,
    plugins,
  });
  const loaded = { exports: {} };
  new Function('module', 'require', outputFiles[0].text)(loaded, createRequire(path));
  return loaded.exports;
}

module.exports = { loadJsx };
