const { createHash } = require('node:crypto');
const { mkdirSync, rmSync, writeFileSync } = require('node:fs');
const { basename, dirname, join } = require('node:path');
const { buildSync } = require('esbuild');

const common = { absWorkingDir: __dirname, jsx: 'automatic', write: false };

/** Compiles the shop into `outdir`. In development mode the browser gets React's warnings. */
function build({ outdir = join(__dirname, 'dist'), mode = 'production' } = {}) {
  const browser = buildSync({
    ...common,
    entryPoints: ['src/browser/main.tsx', 'src/browser/styles.css'],
    entryNames: '[name]-[hash]',
    outdir: join(outdir, 'assets'),
    bundle: true,
    minify: mode === 'production',
    define: { 'process.env.NODE_ENV': JSON.stringify(mode) },
  }).outputFiles;
  const server = buildSync({
    ...common,
    entryPoints: ['src/**/*.ts', 'src/**/*.tsx'],
    outdir,
    platform: 'node',
    format: 'cjs',
  }).outputFiles;

  rmSync(outdir, { recursive: true, force: true });
  const hash = createHash('sha256');
  for (const { path, contents } of [...browser, ...server]) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, contents);
    hash.update(contents);
  }

  const asset = (ending) => basename(browser.find(({ path }) => path.endsWith(ending)).path);
  const manifest = {
    version: hash.digest('hex').slice(0, 16),
    script: asset('.js'),
    styles: asset('.css'),
  };
  writeFileSync(join(outdir, 'manifest.json'), JSON.stringify(manifest));
}

if (require.main === module) build();

module.exports = { build };
