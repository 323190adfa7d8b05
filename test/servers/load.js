/** Loads one of this package's servers for a test or a benchmark elsewhere. */
module.exports = { loadServer: (name) => require(name) };
