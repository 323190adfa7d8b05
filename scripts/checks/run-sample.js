// Runs a sample in a folder of its own, and compares what it does with what its page shows.
const assert = require('node:assert/strict');
const { fork } = require('node:child_process');
const { once } = require('node:events');
const {
  existsSync,
  mkdirSync,
  mkdtempSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} = require('node:fs');
const { tmpdir } = require('node:os');
const { dirname, join } = require('node:path');
const { transformSync } = require('esbuild');
const { startRedis } = require('../../test/support/store-servers');
const { root } = require('./run');
const { checkDialogue, outputOf, portsOf } = require('./samples');

const IMPORTED_PACKAGE = /from "(?!node:)((?:@[^/]+\/)?[^/"]+)/g;
const TIMEOUT_MS = 60_000;

/** The servers that the root does not install are in test/servers. */
function homeOf(name) {
  if (name === 'ssr-cache') return root;
  const homes = ['.', 'test/servers'].map((at) => join(root, at, 'node_modules', name));
  return homes.find(existsSync) ?? assert.fail(`${name} is not installed.`);
}

class Run {
  folder = mkdtempSync(join(tmpdir(), 'ssr-cache-sample-'));
  env = { ...process.env, NODE_ENV: 'production' };
  children = [];

  install({ code, language }) {
    const program = transformSync(code, { loader: language, jsx: 'automatic' }).code;
    writeFileSync(join(this.folder, 'sample.mjs'), program);
    for (const name of new Set([...program.matchAll(IMPORTED_PACKAGE)].map((match) => match[1]))) {
      const link = join(this.folder, 'node_modules', name);
      mkdirSync(dirname(link), { recursive: true });
      symlinkSync(homeOf(name), link, 'junction');
    }
  }

  watch(child) {
    const watched = { child, stdout: '', stderr: '', closed: once(child, 'close') };
    child.stdout.on('data', (text) => (watched.stdout += text));
    child.stderr.on('data', (text) => (watched.stderr += text));
    this.children.push(watched);
    return watched;
  }

  async startRedis() {
    this.redis = await startRedis();
    this.env.REDIS_URL = this.redis.url;
  }

  start() {
    const execArgv = ['--require', join(__dirname, 'on-loopback.js')];
    const options = { cwd: this.folder, env: this.env, execArgv, silent: true };
    return this.watch(fork('sample.mjs', { ...options, timeout: TIMEOUT_MS }));
  }

  async checkProgram(output) {
    const program = this.start();
    const [status] = await program.closed;
    assert(status === 0, `It failed:\n${program.stderr}`);
    assert(program.stdout === output.code, `It printed something else:\n${program.stdout}`);
  }

  /** Each port of the dialogue is a process of its own. */
  async checkServer(output) {
    const ports = {};
    for (const port of portsOf(output)) {
      const server = this.start();
      [ports[port]] = await next(server, server.child, 'message');
    }
    await checkDialogue(output, ports);
  }

  async end() {
    for (const { child } of this.children) child.kill('SIGKILL');
    await Promise.allSettled(this.children.map(({ closed }) => closed));
    await this.redis?.stop();
    rmSync(this.folder, { recursive: true, force: true });
  }
}

/** Waits for an event, and fails if the process ends first. */
function next(watched, emitter, event) {
  const failed = watched.closed.then(() => assert.fail(`It ended early:\n${watched.stderr}`));
  return Promise.race([once(emitter, event), failed]);
}

/** Throws if the sample fails, or does something else than its page shows. */
async function runSample(sample) {
  const output = outputOf(sample);
  assert(output, 'The first sample of a page needs a text or console block with its output.');
  const run = new Run();
  try {
    run.install(sample);
    if (sample.code.includes('REDIS_URL')) await run.startRedis();
    await (output.language === 'text' ? run.checkProgram(output) : run.checkServer(output));
  } finally {
    await run.end();
  }
}

module.exports = { runSample };
