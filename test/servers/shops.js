// Builds and starts the shops in `shops/` with their frameworks' own commands, for tests and benchmarks.
const { execFileSync, fork } = require('node:child_process');
const { once } = require('node:events');
const {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
} = require('node:fs');
const { connect } = require('node:net');
const { delimiter, dirname, join } = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { dependencies } = require('../../package.json');
const { freePort } = require('../support/free-ports');

const ROOT = join(__dirname, '../..');
const HOST = '127.0.0.1';
const START_MS = 60_000;

/** React Router 8 and TanStack Start need Node 22. */
const newerNode = parseInt(process.versions.node) >= 22 ? process.execPath : process.env.NEWER_NODE;
const NEWER_NODE_ADVICE = 'It needs Node 22 or later. Run that, or set NEWER_NODE to its path.';

function commandOf(home, name) {
  const folder = join(home, 'node_modules', name);
  const { bin } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  return join(folder, Object.values(bin)[0]);
}

const routerIn = (home, node) => ({
  home,
  node,
  source: 'react-router',
  app: 'app',
  cli: () => commandOf(home, '@react-router/dev'),
  serve: () => [commandOf(home, '@react-router/serve'), 'build/server/index.js'],
});

const SHOPS = {
  'React Router 7': routerIn(join(__dirname, 'react-router-7'), process.execPath),
  'React Router 8': routerIn(__dirname, newerNode),
  'TanStack Start': {
    home: __dirname,
    node: newerNode,
    source: 'tanstack-start',
    app: 'src',
    cli: () => commandOf(ROOT, 'vite'),
    serve: () => ['serve.js'],
  },
};

/** A copy and no link, so that the library finds the shop's own React Router. */
function installLibrary(home) {
  const library = join(home, 'node_modules/ssr-cache');
  const builds = readdirSync(join(ROOT, 'packages')).map((name) => `packages/${name}/dist`);
  rmSync(library, { recursive: true, force: true });
  for (const path of ['package.json', ...builds]) {
    cpSync(join(ROOT, path), join(library, path), { recursive: true });
  }
  mkdirSync(join(library, 'node_modules'));
  for (const name of Object.keys(dependencies)) {
    symlinkSync(join(ROOT, 'node_modules', name), join(library, 'node_modules', name), 'junction');
  }
}

function isOpen(port) {
  return new Promise((resolve) => {
    const socket = connect(port, HOST, () => resolve(Boolean(socket.destroy())));
    socket.on('error', () => resolve(false));
  });
}

class Shop {
  constructor(name) {
    const { home, source, app } = (this.kind = SHOPS[name]);
    this.folder = mkdtempSync(join(home, '.shop-'));
    cpSync(join(__dirname, 'shops', source), this.folder, { recursive: true });
    cpSync(join(__dirname, 'shops/common'), join(this.folder, app), { recursive: true });
    installLibrary(home);
  }

  build() {
    const { node, cli } = this.kind;
    const env = this.envWith({ NODE_ENV: 'production' });
    execFileSync(node, [cli(), 'build'], { cwd: this.folder, env, stdio: 'pipe' });
  }

  serve(env, execArgv) {
    return this.start(() => this.kind.serve(), { NODE_ENV: 'production', ...env }, execArgv);
  }

  develop(env) {
    const argsFor = (port) => [this.kind.cli(), 'dev', '--host', HOST, '--port', `${port}`];
    return this.start(argsFor, { NODE_ENV: 'development', ...env });
  }

  remove() {
    rmSync(this.folder, { recursive: true, force: true });
  }

  /** React Router's command may start `node` again, and must find the same one. */
  envWith(more) {
    const PATH = `${dirname(this.kind.node)}${delimiter}${process.env.PATH}`;
    return { ...process.env, PATH, HOST, ...more };
  }

  async start(argsFor, more, execArgv = []) {
    const port = await freePort();
    const [script, ...args] = argsFor(port);
    const child = fork(script, args, {
      cwd: this.folder,
      env: this.envWith({ PORT: `${port}`, ...more }),
      execPath: this.kind.node,
      execArgv,
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
      // In a group of its own, so that `stop` also ends a process that it has started.
      detached: true,
    });
    const exited = once(child, 'exit');
    const isRunning = () => child.exitCode === null && child.signalCode === null;
    const server = { port, child, errors: '' };
    child.stderr.on('data', (text) => (server.errors = (server.errors + text).slice(-10_000)));
    server.stop = () => {
      if (isRunning()) process.kill(-child.pid, 'SIGKILL');
      return exited;
    };
    for (const deadline = Date.now() + START_MS; !(await isOpen(port)); await sleep(50)) {
      if (isRunning() && Date.now() < deadline) continue;
      await server.stop();
      throw new Error(`The shop did not start.\n${server.errors}`);
    }
    return server;
  }
}

const canRun = (name) => SHOPS[name].node !== undefined;

module.exports = { canRun, newerNode, NEWER_NODE_ADVICE, Shop };
