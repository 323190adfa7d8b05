// Builds copies of the shop with their source edited, for the profiler's test and benchmark.
const { execSync } = require('node:child_process');
const { once } = require('node:events');
const {
  cpSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} = require('node:fs');
const { join } = require('node:path');
const { installIfNeeded } = require('../../../scripts/install-if-needed');
const { startShop, withoutNonce } = require('./shop.cjs');

const SHOP = join(__dirname, '..');
const FILES = [
  'app',
  'server',
  'main.js',
  'package.json',
  'react-router.config.ts',
  'vite.config.ts',
];

function withoutCaching(source) {
  return source.replace(/^import \{ (cached|cachedData) \}.*$/m, 'const $1 = (plain) => plain;');
}

/** Pastes a line of the profiler's advice where its component is declared. */
function following({ name, code }) {
  return (source) => {
    if (!source.includes(`function ${name}(`)) return source;
    const call = code.replace('cached(', 'advised(');
    const isDefault = source.includes(`export default function ${name}(`);
    return [
      `import { cached as advised } from '@ssr-cache/core/react';`,
      isDefault ? source.replace('export default ', '') : source,
      isDefault ? `export default ${call};` : `${name} = ${call};`,
    ].join('\n');
  };
}

/** The copy answers the message 'profile' with its cache's profile. */
function profiling(share) {
  const answer = `process.on('message', (asked) => asked === 'profile' && process.send(cache.profile()));`;
  return (source) =>
    source.replace(/createCache\(\{ enabled.*/, `createCache({ profile: ${share} });\n${answer}`);
}

function build(folder, edits) {
  for (const name of FILES) cpSync(join(SHOP, name), join(folder, name), { recursive: true });
  const sources = readdirSync(folder, { recursive: true }).filter((name) => /\.tsx?$/.test(name));
  for (const path of sources.map((name) => join(folder, name))) {
    writeFileSync(
      path,
      edits.reduce((source, edit) => edit(source), readFileSync(path, 'utf8')),
    );
  }
  const env = { ...process.env, NODE_ENV: 'production' };
  execSync('npm run build', { cwd: folder, env, stdio: 'pipe' });
}

/** Each edit takes the text of a file and gives its new one. No page is cached. */
async function startEditedShop(edits, execArgv = []) {
  installIfNeeded(SHOP);
  // Inside the shop, so that it finds the same packages.
  const folder = mkdtempSync(join(SHOP, '.shop-'));
  const remove = () => rmSync(folder, { recursive: true, force: true });
  try {
    build(folder, edits);
    const shop = await startShop('components', execArgv, 'identity', {
      main: join(folder, 'main.js'),
    });
    shop.child.once('exit', remove);
    async function profile() {
      shop.child.send('profile');
      return (await once(shop.child, 'message'))[0];
    }
    /** An edit changes the hashes of the browser's files, so those are left out. */
    async function frontPage() {
      const { body } = withoutNonce(await shop.visit('/'));
      return body.replace(/\/assets\/[\w.-]+|"version": "\w+"/g, '');
    }
    async function stop() {
      shop.stop();
      await once(shop.child, 'exit');
    }
    return { ...shop, profile, frontPage, stop };
  } catch (error) {
    remove();
    throw error;
  }
}

module.exports = { following, profiling, startEditedShop, withoutCaching };
