const { connect } = require('node:net');

/** Calls `onResponse` at the end of each response, whether it has a length or is chunked. */
function readResponses(socket, onResponse) {
  let remaining;
  let tail = '';
  socket.on('data', (data) => {
    if (remaining === undefined) {
      const bodyStart = data.indexOf('\r\n\r\n') + 4;
      const head = data.toString('latin1', 0, bodyStart);
      if (!head.startsWith('HTTP/1.1 200')) socket.destroy(new Error(`Not a page: ${head}`));
      remaining = bodyStart + Number(/^content-length: (\d+)/im.exec(head)?.[1] ?? Infinity);
    }
    remaining -= data.length;
    if (remaining === Infinity) tail = (tail + data.subarray(-7).toString('latin1')).slice(-7);
    if (remaining > 0 && tail !== '\r\n0\r\n\r\n') return;
    remaining = undefined;
    tail = '';
    onResponse();
  });
}

/** Sends `count` GETs as a gzip client, over connections that are kept alive. */
function load(port, count, pathOf, connections = 8) {
  let sent = 0;
  const run = (resolve, reject) => {
    const socket = connect(port, '127.0.0.1', next).on('error', reject).on('close', resolve);
    function next() {
      if (sent >= count) return socket.destroy();
      const headers = 'Host: shop.test\r\nAccept: text/html\r\nAccept-Encoding: gzip';
      socket.write(`GET ${pathOf(sent++)} HTTP/1.1\r\n${headers}\r\n\r\n`);
    }
    readResponses(socket, next);
  };
  return Promise.all(Array.from({ length: connections }, () => new Promise(run)));
}

module.exports = { load };
