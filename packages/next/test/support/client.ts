import { request } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { brotliDecompressSync, gunzipSync } from 'node:zlib';

const DECODERS = { gzip: gunzipSync, br: brotliDecompressSync };

export async function until(condition, timeoutMs = 120_000) {
  const deadline = Date.now() + timeoutMs;
  while (Date.now() < deadline) {
    const result = await condition();
    if (result) return result;
    await sleep(50);
  }
  throw new Error(`Still false: ${condition}`);
}

/** Talks to one server of the fixture. Unlike `fetch`, it adds no header of its own. */
export class Client {
  output = '';

  constructor(port, basePath) {
    this.origin = `http://127.0.0.1:${port}`;
    this.basePath = basePath;
  }

  url(path) {
    return this.origin + this.basePath + (this.basePath && path === '/' ? '' : path);
  }

  /** Resolves when the headers arrive. */
  open(path, { body, ...options } = {}) {
    return new Promise((resolve, reject) => {
      request(this.url(path), { agent: false, ...options }, resolve)
        .on('error', reject)
        .end(body);
    });
  }

  async send(path, options) {
    const response = await this.open(path, options);
    const { headers, statusCode: status } = response;
    const bytes = await buffer(response);
    const body = String(
      bytes.length ? (DECODERS[headers['content-encoding']]?.(bytes) ?? bytes) : '',
    );
    return { status, headers, body, isHit: /\bhit\b/.test(headers['cache-status'] ?? '') };
  }

  get(path, headers = {}) {
    return this.send(path, { headers });
  }

  /** Asks as the App Router's client does, following Next's redirect to the right `_rsc` hash. */
  async getRsc(path, headers = {}) {
    const answer = await this.get(path, { rsc: '1', ...headers });
    if (answer.status !== 307) return answer;
    return this.get(answer.headers.location.slice(this.basePath.length), { rsc: '1', ...headers });
  }

  post(path, json, headers = {}) {
    headers = { 'content-type': 'application/json', ...headers };
    return this.send(path, { method: 'POST', headers, body: JSON.stringify(json) });
  }

  /** Sends a command to pages/api/control.js, and gives the server's state. */
  async control(command = {}, headers = {}) {
    const { status, body } = await this.post('/api/control', command, headers);
    if (status !== 200) throw new Error(`/api/control answered ${status}:\n${this.output}`);
    return JSON.parse(body);
  }

  reset() {
    const set = { events: [], title: 'Hat', isFailing: false, isHeld: false, cardRenders: 0 };
    return this.control({ clear: true, set });
  }

  /** The types of the events of one component or rule, in order. */
  async results(name) {
    const { events } = await this.control();
    return events.filter((event) => event.name === name).map((event) => event.type);
  }

  async draftCookie() {
    const { headers } = await this.post('/api/control', { draft: true });
    return headers['set-cookie'].map((cookie) => cookie.split(';')[0]).join('; ');
  }
}

/** What a visitor must get whether or not there is a cache. */
export function essence({ status, headers, body }) {
  const { location, 'content-type': type, 'cache-control': cacheControl } = headers;
  return { status, location, type, cacheControl, cookies: headers['set-cookie'], body };
}
