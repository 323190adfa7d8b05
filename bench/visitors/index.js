// Hits and wrong pages on a day of mixed visitors. The oracle is the same app without the cache.
process.env.NODE_ENV = 'production';
const { once } = require('node:events');
const { Agent, get } = require('node:http');
const { text } = require('node:stream/consumers');
const { ssrCache } = require('@ssr-cache/express');
const express = require('express');
const { isbot } = require('isbot');
const { createDay } = require('./day');

const deviceOf = (req) => (req.get('user-agent').includes('Mobile') ? 'phone' : 'desktop');
const languageOf = (req) => req.acceptsLanguages('en', 'de', 'fr') || 'en';

/** As React Router's Express adapter makes it. */
function fetchRequestOf(req) {
  return new Request(`http://shop.test${req.url}`, { headers: Object.entries(req.headers) });
}

const APPS = [
  { name: 'reads nothing', show: () => '' },
  {
    name: 'picks a device and a language',
    show: (req) => `${deviceOf(req)} ${languageOf(req)}`,
    context: (req) => ({ device: deviceOf(req), language: languageOf(req) }),
  },
  {
    name: 'calls isbot on a Fetch Request',
    show: (req) => isbot(fetchRequestOf(req).headers.get('user-agent')),
    context: (req) => ({ bot: isbot(req.get('user-agent')) }),
    framework: 'react-router',
  },
];

async function start(show, config) {
  const app = express().use((req, _res, next) => {
    req.user = /sid=(\w+)/.exec(req.headers.cookie)?.[1] ?? 'guest';
    next();
  });
  if (config) app.use(ssrCache({ pages: [{ path: '/products/:id', ttl: '1h' }], ...config }));
  app.get('/products/:id', (req, res) => res.send(`${req.params.id} ${req.user} ${show(req)}`));
  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  return server;
}

async function replay(day, server) {
  const agent = new Agent({ keepAlive: true });
  const answers = [];
  for (const request of day) {
    const target = { host: '127.0.0.1', port: server.address().port, agent, ...request };
    const [response] = await once(get(target), 'response');
    const isHit = /hit$/.test(response.headers['cache-status']);
    answers.push({ isHit, page: `${response.statusCode} ${await text(response)}` });
  }
  agent.destroy();
  server.close();
  return answers;
}

async function compare(day, title) {
  const agents = new Set(day.map(({ headers }) => headers['user-agent']));
  console.log(`${title}: ${day.length} requests, ${agents.size} user agents`);
  for (const { name, show, context, framework } of APPS) {
    const expected = await replay(day, await start(show));
    for (const claim of context ? [undefined, context] : [undefined]) {
      const answers = await replay(day, await start(show, { context: claim, framework }));
      const wrong = answers.filter(({ page }, at) => page !== expected[at].page).length;
      const hits = Math.round((100 * answers.filter(({ isHit }) => isHit).length) / day.length);
      const label = claim ? '  with a one-line context' : `An app that ${name}`;
      console.log(`  ${label.padEnd(44)}${wrong} wrong, ${hits}% hits`);
      if (wrong > 0) process.exitCode = 1;
    }
  }
}

async function main() {
  await compare(createDay({ hasConsent: false }), 'Analytics and load-balancer cookies');
  await compare(createDay({ hasConsent: true }), 'Also a consent cookie');
}

main();
