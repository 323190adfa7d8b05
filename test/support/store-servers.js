// Real Redis and Memcached servers on free loopback ports. Plain JavaScript: benchmarks use it too.
const { execFile, spawn } = require('node:child_process');
const { once } = require('node:events');
const { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } = require('node:fs');
const { connect } = require('node:net');
const { tmpdir, userInfo } = require('node:os');
const { join } = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { promisify } = require('node:util');
const { freePort, freePorts } = require('./free-ports');

const HOST = '127.0.0.1';
const START_TIMEOUT_MS = 20_000;

/** Sends one line and gives the start of the answer, or '' if there is none. */
function ask(port, line) {
  return new Promise((resolve) => {
    const socket = connect(port, HOST, () => socket.write(`${line}\r\n`));
    socket.on('error', () => {}).on('close', () => resolve(''));
    socket.once('data', (data) => {
      resolve(data.toString());
      socket.destroy();
    });
  });
}

async function waitUntil(condition, what) {
  const deadline = performance.now() + START_TIMEOUT_MS;
  while (!(await condition())) {
    if (performance.now() > deadline) throw new Error(`Gave up waiting for ${what}.`);
    await sleep(20);
  }
}

/** A signal reaches one thread first, and until it has, another may still answer. */
function waitUntilStopped(pid) {
  const tasks = `/proc/${pid}/task`;
  if (!existsSync(tasks)) return sleep(200);
  const isStopped = (task) => /\) T /.test(readFileSync(join(tasks, task, 'stat'), 'utf8'));
  return waitUntil(() => readdirSync(tasks).every(isStopped), 'the server to pause');
}

async function startServer({ program, args, port, probe, answer }) {
  const directory = mkdtempSync(join(tmpdir(), 'ssr-cache-store-'));
  let child;
  const isRunning = () => child.exitCode === null && child.signalCode === null;
  const killNow = () => child.kill('SIGKILL');
  const server = {
    host: HOST,
    port,
    address: `${HOST}:${port}`,
    ask: (line) => ask(port, line),
    /** Connections stay open and nothing is answered. */
    async pause() {
      child.kill('SIGSTOP');
      await waitUntilStopped(child.pid);
    },
    resume: () => void child.kill('SIGCONT'),
    /** Starts again on the same port after `kill`. */
    async start() {
      child = spawn(program, args, { cwd: directory, stdio: 'ignore' });
      await once(child, 'spawn');
      process.once('exit', killNow);
      await waitUntil(async () => {
        if (!isRunning()) throw new Error(`${program} exited at start-up.`);
        return (await ask(port, probe)).startsWith(answer);
      }, program);
    },
    async kill() {
      process.off('exit', killNow);
      if (isRunning() && killNow()) await once(child, 'exit');
    },
    /** Comes back empty, unless Redis was told to SAVE. */
    async restart() {
      await server.kill();
      await server.start();
    },
    /** Ends it for good. */
    async stop() {
      await server.kill();
      rmSync(directory, { recursive: true, force: true });
    },
  };
  await server.start();
  return server;
}

async function startRedisOn(port, extraArgs) {
  const args = ['--bind', HOST, '--port', `${port}`, '--save', '', ...extraArgs];
  const program = 'redis-server';
  const server = await startServer({ program, args, port, probe: 'PING', answer: '+PONG' });
  return Object.assign(server, { url: `redis://${server.address}` });
}

async function startRedis(extraArgs = []) {
  const port = await freePort();
  return startRedisOn(port, extraArgs);
}

async function startMemcached(extraArgs = []) {
  const port = await freePort();
  const args = ['-l', HOST, '-p', `${port}`, '-t', '1', '-u', userInfo().username, ...extraArgs];
  return startServer({ program: 'memcached', args, port, probe: 'version', answer: 'VERSION' });
}

/** Three primaries. It needs `redis-cli` too. */
async function startRedisCluster() {
  const ports = await freePorts(6);
  const startNode = (port, index) =>
    startRedisOn(port, ['--cluster-enabled', 'yes', '--cluster-port', `${ports[index + 3]}`]);
  const nodes = await Promise.all(ports.slice(0, 3).map(startNode));
  const addresses = nodes.map((node) => node.address);
  await promisify(execFile)('redis-cli', ['--cluster', 'create', ...addresses, '--cluster-yes']);
  for (const node of nodes) {
    const isReady = async () => (await node.ask('CLUSTER INFO')).includes('cluster_state:ok');
    await waitUntil(isReady, 'the cluster');
  }
  return { nodes, stop: () => Promise.all(nodes.map((node) => node.stop())) };
}

module.exports = { startMemcached, startRedis, startRedisCluster };
