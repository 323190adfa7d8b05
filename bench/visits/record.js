// Records what Chromium asks of a shop, through a relay that sees each request as it was sent.
const { once } = require('node:events');
const { existsSync } = require('node:fs');
const { createServer, request } = require('node:http');
const { delimiter, join } = require('node:path');
const { buffer } = require('node:stream/consumers');
const { setTimeout: sleep } = require('node:timers/promises');
const { chromium } = require('playwright-core');
const { JOURNEYS } = require('./journeys');

/** A visitor looks at each page for long enough that its prefetches finish. */
const QUIET_MS = 600;
/** A headless browser names itself, and may be taken for a bot. */
const asHeaded = (userAgent) => userAgent.replace('HeadlessChrome', 'Chrome');

function kindOf({ headers }) {
  if (headers['next-action']) return 'action';
  if (headers['next-router-prefetch']) return 'prefetch';
  if (headers.rsc) return 'navigation';
  if (headers['sec-fetch-dest'] !== 'document') return 'asset';
  return headers.cookie ? 'HTML with a cart' : 'first HTML';
}

async function startRelay(origin) {
  const requests = [];
  let pending = 0;
  let lastActive = 0;
  const server = createServer(async (req, res) => {
    pending++;
    res.once('close', () => {
      pending--;
      lastActive = performance.now();
    });
    const { method, url: path } = req;
    const headers = { ...req.headers, 'user-agent': asHeaded(req.headers['user-agent']) };
    const body = await buffer(req);
    // A replayed visit has cookies of its own.
    const { cookie, ...kept } = headers;
    requests.push({ kind: kindOf(req), method, path, headers: kept, body });
    const forward = request(origin + path, { method, headers }, (answer) => {
      answer.pipe(res.writeHead(answer.statusCode, answer.headers));
    });
    forward.on('error', () => res.destroy()).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    origin: `http://127.0.0.1:${server.address().port}`,
    take: () => requests.splice(0).filter(({ kind }) => kind !== 'asset'),
    async quiet() {
      do await sleep(QUIET_MS);
      while (pending > 0 || performance.now() - lastActive < QUIET_MS / 2);
    },
    stop: () => server.close(),
  };
}

function launchChromium() {
  const candidates = process.env.PATH.split(delimiter).map((folder) => join(folder, 'chromium'));
  const executablePath = candidates.find((candidate) => existsSync(candidate));
  if (!executablePath) throw new Error('This benchmark needs chromium on PATH.');
  return chromium.launch({ executablePath, args: ['--disable-gpu'] });
}

/** Gives the requests of each journey, without static assets. */
async function recordVisits(origin) {
  const browser = await launchChromium();
  const relay = await startRelay(origin);
  try {
    const visits = [];
    for (const steps of JOURNEYS) {
      const page = await browser.newPage({ baseURL: relay.origin });
      for (const step of steps) {
        await step(page);
        await relay.quiet();
      }
      await page.close();
      visits.push(relay.take());
    }
    return visits;
  } finally {
    await browser.close();
    relay.stop();
  }
}

module.exports = { recordVisits };
