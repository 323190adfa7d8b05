// Runs the npm package http-cache-tests against the middleware, in front of a plain proxy to the
// suite's own server. Pass --failures to see why each required test that fails does.
require('../support/install');
const { once } = require('node:events');
const http = require('node:http');
const { createRequire } = require('node:module');
const express = require('express');
const { ssrCache } = require('@ssr-cache/express');

const HOST = '127.0.0.1';
const fromSuite = (file) => import(`http-cache-tests/${file}.mjs`);

async function listen(listener) {
  const server = http.createServer(listener);
  await once(server.listen(0, HOST), 'listening');
  return server.address().port;
}

/** The suite's own start-up script listens on every interface, so its handlers are mounted here. */
async function startOrigin() {
  const handlers = new Map();
  for (const name of ['config', 'state', 'test']) {
    handlers.set(name, (await fromSuite(`server/handle-${name}`)).default);
  }
  return listen((req, res) => {
    const [, name, ...rest] = req.url.split('?')[0].split('/');
    handlers.get(name)(rest, req, res);
  });
}

function proxyTo(port) {
  return (req, res) => {
    const { method, url: path, headers } = req;
    const options = { host: HOST, port, method, path, headers, agent: false };
    const upstream = http.request(options, (answer) => {
      for (const name of new Set(answer.rawHeaders.filter((_line, index) => index % 2 === 0))) {
        res.setHeader(name, answer.headersDistinct[name.toLowerCase()]);
      }
      res.writeHead(answer.statusCode, answer.statusMessage);
      answer.on('error', () => res.destroy()).pipe(res);
    });
    upstream.on('error', () => res.headersSent || res.writeHead(502).end());
    req.pipe(upstream);
  };
}

async function runSuite(port) {
  // Its Surrogate-Control tests are left out, as they are from its own index: that is not RFC 9111.
  const groups = (await fromSuite('tests/index')).default;
  const runner = await fromSuite('client/runner');
  const fetch = createRequire(require.resolve('http-cache-tests/package.json'))('node-fetch');
  await runner.runTests(groups, fetch, false, `http://${HOST}:${port}`);
  const tests = groups.flatMap((group) => group.tests).filter((test) => !test.browser_only);
  return { tests, results: runner.getResults() };
}

function report({ tests, results }) {
  const byId = new Map(tests.map((test) => [test.id, test]));
  const blockerOf = (test) => test.depends_on?.find((id) => !passes(byId.get(id)));
  const passes = (test) => results[test?.id] === true && !blockerOf(test);
  const ofKind = (kind) => tests.filter((test) => (test.kind ?? 'required') === kind);

  console.log('http-cache-tests, without browser-only tests. A test needs those it depends on.');
  for (const kind of ['required', 'optimal']) {
    console.log(`  ${kind}: ${ofKind(kind).filter(passes).length} of ${ofKind(kind).length}`);
  }
  if (!process.argv.includes('--failures')) return;
  for (const test of ofKind('required').filter((each) => !passes(each))) {
    const blocker = blockerOf(test);
    console.log(`${test.id}: ${blocker ? `needs ${blocker}` : results[test.id].join(': ')}`);
  }
}

async function main() {
  const app = express().disable('x-powered-by');
  app.use(
    ssrCache({ pages: [{ path: '/{*path}', trustKey: true }] }),
    proxyTo(await startOrigin()),
  );
  report(await runSuite(await listen(app)));
  process.exit();
}

main();
