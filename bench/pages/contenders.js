// Each contender is { port, usage(), stop() }. `usage` gives its CPU time and its app's renders.
const { fork, spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const { connect } = require('node:net');
const { tmpdir } = require('node:os');
const { delimiter, join } = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { freePort } = require('../../test/support/free-ports');

const HOST = '127.0.0.1';

async function startNode(...args) {
  const child = fork(join(__dirname, 'server.js'), args);
  const [{ port }] = await once(child, 'message');
  const usage = async () => child.send('usage') && (await once(child, 'message'))[0];
  return { port, usage, stop: () => child.kill() };
}

/** The CPU time of a process, its threads and its children, from Linux's scheduler. */
function cpuMicrosOf(pid) {
  const read = (task, file) => fs.readFileSync(`/proc/${pid}/task/${task}/${file}`, 'utf8');
  let micros = 0;
  for (const task of fs.readdirSync(`/proc/${pid}/task`)) {
    micros += parseInt(read(task, 'schedstat')) / 1000;
    for (const child of read(task, 'children').match(/\d+/g) ?? []) micros += cpuMicrosOf(child);
  }
  return micros;
}

const PROXY_ARGUMENTS = {
  varnishd: (directory, port, originPort) => [
    ...['-F', '-j', 'none', '-T', 'none', '-n', directory, '-s', 'malloc,64m'],
    ...['-a', `${HOST}:${port}`, '-b', `${HOST}:${originPort}`],
  ],
  nginx(directory, port, originPort) {
    const kinds = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'];
    const configuration = `daemon off; master_process off; pid nginx.pid; events {}
      http {
        access_log off; sendfile on; keepalive_requests 1000000;
        ${kinds.map((kind) => `${kind}_temp_path ${kind};`).join(' ')}
        proxy_cache_path cache keys_zone=pages:1m;
        server {
          listen ${HOST}:${port};
          location / { proxy_pass http://${HOST}:${originPort}; proxy_cache pages; }
        }
      }`;
    fs.writeFileSync(join(directory, 'nginx.conf'), configuration);
    return ['-p', directory, '-c', 'nginx.conf', '-e', 'stderr'];
  },
};

function isOnPath(program) {
  return process.env.PATH.split(delimiter).some((dir) => fs.existsSync(join(dir, program)));
}

function canStartProxy(program) {
  const ownTask = `/proc/self/task/${process.pid}`;
  return (
    isOnPath(program) &&
    ['schedstat', 'children'].every((file) => fs.existsSync(join(ownTask, file)))
  );
}

async function untilListening(child, port) {
  while (child.exitCode === null) {
    const socket = connect(port, HOST);
    if (await once(socket, 'connect').catch(() => false)) return socket.destroy();
    await sleep(50);
  }
  throw new Error(`${child.spawnfile} exited with ${child.exitCode}.`);
}

/** The program in front of the uncached app. Only its own CPU time is counted. */
async function startProxy(program, bytes) {
  const origin = await startNode('uncached', bytes);
  const directory = fs.mkdtempSync(join(tmpdir(), 'ssr-cache-bench-'));
  const port = await freePort();
  const args = PROXY_ARGUMENTS[program](directory, port, origin.port);
  const child = spawn(program, args, { stdio: 'ignore' });
  const exited = once(child, 'exit');
  await untilListening(child, port);
  return {
    port,
    usage: async () => ({ ...(await origin.usage()), cpuMicros: cpuMicrosOf(child.pid) }),
    async stop() {
      origin.stop();
      child.kill();
      await exited;
      fs.rmSync(directory, { recursive: true, force: true });
    },
  };
}

module.exports = { canStartProxy, isOnPath, startNode, startProxy };
