// Installs the packages' tarballs, and the root from a git URL, into empty apps, and uses them there.
const { cpSync, existsSync, mkdtempSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { pathToFileURL } = require('node:url');
const { devDependencies } = require('../package.json');
const { dependencies: serverVersions } = require('../test/servers/package.json');
const { App, MODULE_SYSTEMS } = require('./checks/app');
const { checkManifests, PACKAGES } = require('./checks/manifests');
const { root, run, tool } = require('./checks/run');

const pinned = (name) => `${name}@${devDependencies[name]}`;
const TYPED = ['express', 'react', 'react-dom'];
const NEWEST_PEERS = [...TYPED, ...TYPED.map((name) => `@types/${name}`), '@types/node'].map(
  pinned,
);
const OLDEST_PEERS = ['express@4', 'react@18', 'react-dom@18'].flatMap((spec) => [
  spec,
  `@types/${spec}`,
]);
const SERVERS = ['fastify', 'hono', 'react-router'];
const OPTIONAL = [
  ...SERVERS,
  '@tanstack/react-start',
  'next',
  'redis',
  'ioredis',
  'memcache-client',
  'memcached',
];

const folder = mkdtempSync(join(tmpdir(), 'ssr-cache-packages-'));

async function step(title, work) {
  try {
    await work();
  } catch (error) {
    console.error(`FAIL  ${title}\n${error.message}`);
    throw error;
  }
  console.log(`ok    ${title}`);
}

async function pack(directory) {
  const args = ['pack', '--ignore-scripts', '--silent', '--pack-destination', folder];
  const output = await run(directory, 'npm', ...args);
  return join(folder, output.trim().split('\n').at(-1));
}

/** A repository of the work tree as it is, so that changes need no commit to be checked. */
async function gitUrlOfSnapshot() {
  const snapshot = join(folder, 'repository');
  const listed = await run(
    root,
    'git',
    'ls-files',
    '-z',
    '--cached',
    '--others',
    '--exclude-standard',
  );
  for (const file of listed.split('\0')) {
    if (file && existsSync(join(root, file))) cpSync(join(root, file), join(snapshot, file));
  }
  const settings = ['user.name=check', 'user.email=check@example.com', 'commit.gpgsign=false'];
  const git = (...args) => run(snapshot, 'git', ...settings.flatMap((one) => ['-c', one]), ...args);
  await git('init');
  await git('add', '.');
  await git('commit', '--message', 'Snapshot');
  return `git+${pathToFileURL(snapshot)}`;
}

async function lint(name, tarball) {
  await run(root, tool('publint'), 'run', tarball, '--strict');
  // Only core can do without `imports`, which the oldest module resolution does not read.
  const profile = name === 'core' ? 'strict' : 'node16';
  // attw sees one tarball, and so cannot follow an adapter's `#core`. The apps below do.
  const isAdapter = name !== 'core' && name !== 'root';
  const ignored = isAdapter ? ['--ignore-rules', 'internal-resolution-error'] : [];
  await run(root, tool('attw'), tarball, '--profile', profile, ...ignored);
}

async function use(app, title, owners) {
  const specifiers = app.specifiersOf(owners);
  await step(`${title}: ${specifiers.length} entry points load`, () => app.checkLoads(specifiers));
  await step(`${title}: their types resolve`, () => app.compile(specifiers));
  for (const system of Object.keys(MODULE_SYSTEMS)) {
    await step(`${title}: the README's example runs from ${system}`, () =>
      app.checkExample(system),
    );
  }
}

async function checkApp(title, app, specs, specsForOthers) {
  await step(`${title}: installs, with no other server, Redis or Memcached`, async () => {
    await app.install(...specs, ...OLDEST_PEERS, pinned('@types/node'));
    app.checkAbsent(OPTIONAL);
  });
  await use(app, `${title}, React 18, Express 4`, ['core', 'express']);
  await step(`${title}: installs with the other servers`, async () => {
    // npm does not move packages that are each other's peers to a new major in one step.
    await run(app.directory, 'npm', 'uninstall', '--no-audit', '@types/react', '@types/react-dom');
    const servers = SERVERS.map((name) => `${name}@${serverVersions[name]}`);
    await app.install(...specsForOthers, ...NEWEST_PEERS, pinned('next'), ...servers);
  });
  await step(`${title}: the entry points for Express load none of those`, () =>
    app.checkNotLoaded(app.specifiersOf(['core', 'express']), OPTIONAL),
  );
  await use(app, `${title}, React 19, Express 5`, PACKAGES);
  await step(`${title}: types resolve for a bundler`, () => app.checkBundlerTypes());
}

async function checkTarballs() {
  const tarballs = {};
  for (const name of [...PACKAGES, 'root']) {
    await step(`${name}: publint and attw pass`, async () => {
      tarballs[name] = await pack(name === 'root' ? root : join(root, 'packages', name));
      await lint(name, tarballs[name]);
    });
  }
  const app = new App(join(folder, 'from-tarballs'), 'inPackage');
  await step('tarballs: core alone needs no React', async () => {
    await app.install(tarballs.core);
    app.checkAbsent(['react', 'express']);
    await app.checkLoads(['@ssr-cache/core', '@ssr-cache/core/redis', '@ssr-cache/core/memcached']);
  });
  await checkApp(
    'tarballs',
    app,
    [tarballs.express],
    ['next', ...SERVERS].map((name) => tarballs[name]),
  );
}

async function checkGit() {
  let url;
  await step(
    'git: the work tree is committed to a copy',
    async () => (url = await gitUrlOfSnapshot()),
  );
  await checkApp('git', new App(join(folder, 'from-git'), 'inRoot'), [url], []);
}

async function main() {
  await step('the root and the packages are in step', checkManifests);
  const results = await Promise.allSettled([checkTarballs(), checkGit()]);
  if (results.some(({ status }) => status === 'rejected')) process.exitCode = 1;
}

main()
  .catch(() => (process.exitCode = 1))
  .finally(() => rmSync(folder, { recursive: true, force: true }));
