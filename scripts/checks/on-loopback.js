// Preloaded into the README's example, which names no host: it listens on loopback, and says where.
const { Server } = require('node:net');

const { listen } = Server.prototype;
Server.prototype.listen = function (port, callback) {
  this.once('listening', () => process.send(this.address().port));
  return listen.call(this, Number(port), '127.0.0.1', callback);
};
