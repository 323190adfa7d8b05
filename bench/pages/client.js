const { connect } = require('node:net');

const FEW_HEADERS = 'Host: shop.test\r\nAccept: text/html\r\nAccept-Encoding: gzip';
const BROWSER_HEADERS = [
  FEW_HEADERS,
  'Connection: keep-alive',
  'User-Agent: Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 Chrome/140.0.0.0 Safari/537.36',
  'Accept-Language: en-US,en;q=0.9',
  'Cookie: _ga=GA1.1.1234567890.1767225600; _fbp=fb.1.1767225600.987654321',
  'Referer: https://shop.test/',
  'Upgrade-Insecure-Requests: 1',
  'Sec-CH-UA: "Chromium";v="140"',
  'Sec-CH-UA-Mobile: ?0',
  'Sec-CH-UA-Platform: "Linux"',
  'Sec-Fetch-Site: same-origin',
  'Sec-Fetch-Mode: navigate',
  'Sec-Fetch-Dest: document',
].join('\r\n');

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
function load(port, count, pathOf, connections = 8, headers = FEW_HEADERS) {
  let sent = 0;
  const run = (resolve, reject) => {
    const socket = connect(port, '127.0.0.1', next).on('error', reject).on('close', resolve);
    function next() {
      if (sent >= count) return socket.destroy();
      socket.write(`GET ${pathOf(sent++)} HTTP/1.1\r\n${headers}\r\n\r\n`);
    }
    readResponses(socket, next);
  };
  return Promise.all(Array.from({ length: connections }, () => new Promise(run)));
}

module.exports = { BROWSER_HEADERS, load };
