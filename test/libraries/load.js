/** Loads one of this package's libraries for a test elsewhere. */
module.exports = { loadLibrary: (name) => require(name) };
