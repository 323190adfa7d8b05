import { once } from 'node:events';
import { createServer } from 'node:http';

/** Gives a function that serves a handler on loopback until the test ends, and says its origin. */
export function serving() {
  const servers = [];
  afterEach(() => {
    for (const server of servers.splice(0)) server.close().closeAllConnections();
  });
  return async (handler) => {
    const server = createServer(handler).listen(0, '127.0.0.1');
    servers.push(server);
    await once(server, 'listening');
    return `http://127.0.0.1:${server.address().port}`;
  };
}
