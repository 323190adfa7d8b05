// Starts the built shop and visits it, for its test and for the benchmarks.
const { fork } = require('node:child_process');
const { once } = require('node:events');
const { Agent, request } = require('node:http');
const { join } = require('node:path');
const { buffer } = require('node:stream/consumers');
const { gunzipSync } = require('node:zlib');

function originOf(child) {
  return new Promise((resolve, reject) => {
    child.once('exit', () => reject(new Error('The shop did not start.')));
    child.stdout.on('data', (line) => {
      const origin = /The shop is at (\S+)/.exec(line)?.[1];
      if (origin) resolve(origin);
    });
  });
}

/** With `main` it starts another shop, which has the same forms. `settings` are environment variables. */
async function startShop(caching, execArgv = [], encoding = 'identity', { main, settings } = {}) {
  const child = fork(main ?? join(__dirname, '../main.js'), {
    env: { ...process.env, NODE_ENV: 'production', PORT: '0', CACHING: caching, ...settings },
    execArgv,
    stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
  });
  const origin = await originOf(child);
  // Idle connections are dropped here well before the shop would close them.
  const agent = new Agent({ keepAlive: true, timeout: 30_000 });

  /** With `form` it is a POST. */
  async function visit(path, cookie, form) {
    const headers = {
      'accept-encoding': encoding,
      ...(cookie && { cookie }),
      ...(form && { 'content-type': 'application/x-www-form-urlencoded' }),
    };
    const sent = request(origin + path, { agent, headers, method: form ? 'POST' : 'GET' });
    sent.end(form && String(new URLSearchParams(form)));
    const [response] = await once(sent, 'response');
    const bytes = await buffer(response);
    const body = String(response.headers['content-encoding'] ? gunzipSync(bytes) : bytes);
    return { status: response.statusCode, headers: response.headers, body };
  }

  return {
    child,
    origin,
    visit,
    /** Gives the session cookie alone. With `ssr-cache-wrote` the next views would skip the cache. */
    async logIn(name) {
      const { headers } = await visit('/login', undefined, { name });
      return headers['set-cookie'].find((cookie) => cookie.startsWith('session=')).split(';')[0];
    },
    async hits(layer) {
      const { body } = await visit('/metrics');
      const lines = body.matchAll(RegExp(`layer="${layer}".*result="hit"\\} (\\d+)`, 'g'));
      return [...lines].reduce((sum, [, count]) => sum + Number(count), 0);
    },
    stop() {
      agent.destroy();
      child.kill();
    },
  };
}

function nonceOf({ headers }) {
  return /'nonce-([^']+)'/.exec(headers['content-security-policy'])[1];
}

/** Only the nonce of the answer's own policy is taken out, so any other still shows. */
function withoutNonce(answer) {
  return { status: answer.status, body: answer.body.replaceAll(nonceOf(answer), 'NONCE') };
}

function isPageHit({ headers }) {
  return headers['cache-status'] === 'ssr-cache; hit';
}

module.exports = { isPageHit, nonceOf, startShop, withoutNonce };
