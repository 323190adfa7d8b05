// Loopback ports that were free a moment ago. Plain JavaScript: benchmarks use it too.
const { once } = require('node:events');
const { createServer } = require('node:net');

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

async function freePort() {
  const [port] = await freePorts(1);
  return port;
}

module.exports = { freePort, freePorts };
