/** Loads one of this package's servers for a test or a benchmark elsewhere. */
const loadServer = (name) => require(name);

/** The same for one that requires an ES module, which Jest cannot. */
function loadBundled(name) {
  const options = { entryPoints: [require.resolve(name)], bundle: true, platform: 'node' };
  const { outputFiles } = require('esbuild').buildSync({ ...options, write: false });
  const loaded = { exports: {} };
  new Function('module', 'exports', 'require', outputFiles[0].text)(
    loaded,
    loaded.exports,
    require,
  );
  return loaded.exports;
}

module.exports = { loadBundled, loadServer };
