// An Express app under Sentry's default integrations. Its transport sends nothing.
const Sentry = require('@sentry/node');

const agents = new Set();
function send(envelope) {
  for (const [agent] of JSON.stringify(envelope).matchAll(/Browser\/\d/g)) agents.add(agent);
  return Promise.resolve({});
}
Sentry.init({
  dsn: 'http://key@127.0.0.1/1',
  tracesSampleRate: 1,
  transport: () => ({ send, flush: async () => true }),
});

const { ssrCache } = require('@ssr-cache/express');
const express = require('express');

const server = express()
  .use(ssrCache({ pages: [{ path: '/', ttl: '1m' }] }))
  .get('/', (req, res) => res.send(req.get('accept-language')))
  .listen(0, '127.0.0.1', () => process.send(server.address()));
process.on('disconnect', () => process.exit());
process.on('message', () => Sentry.flush().then(() => process.send([...agents].sort())));
