// Random apps read random visitors' requests in every way there is. The oracle has no cache.
import { createHash } from 'node:crypto';
import { parse } from 'node:url';
import { inspect } from 'node:util';
import { wrapHandler } from '@ssr-cache/core';
import { ssrCache } from '@ssr-cache/express';
import cookieParser from 'cookie-parser';
import express5 from 'express';
import express4 from 'express-4';
import fc from 'fast-check';
import { ALL, cleanUp, expectReasons, listen, observed } from './support';

// It makes thousands of requests, and a worker that has run many files is slow at those.
jest.setTimeout(300_000);

const HEADERS = {
  // What loggers read, and may read before the cache without its counting
  'x-forwarded-for': ['192.0.2.1', '192.0.2.2, 10.0.0.1'],
  referer: ['https://a.test/reset?token=1', 'https://b.test/'],
  'x-request-id': ['1', '2'],
  'accept-encoding': ['identity', 'identity;q=0.5'],
  // What browsers and proxies send
  'user-agent': ['Firefox', 'Chrome'],
  'accept-language': ['de', 'fr'],
  'cache-control': ['max-age=0', 'no-cache'],
  'x-forwarded-proto': ['https', 'http'],
  'x-forwarded-host': ['a.test', 'b.test'],
  // What only the app knows
  'x-api-key': ['key-1', 'key-2'],
  'x-requested-with': ['XMLHttpRequest', ''],
};
const NAMES = Object.keys(HEADERS);
const COUNTED_NAMES = NAMES.slice(4);
const UNUSUAL_NAMES = NAMES.slice(-2);
const COOKIES = { _ga: ['GA1.1', 'GA1.2'], CookieConsent: ['yes', 'no'] };
const PARAMETERS = { gclid: ['Cj1', 'Cj2'], utm_source: ['mail', 'ads'] };

/** As a framework makes it, once for each request. */
function fetchRequestOf(req) {
  if (req.fetchRequest) return req.fetchRequest;
  const headers = new Headers();
  for (const [name, value] of Object.entries(req.headers)) headers.set(name, value);
  return (req.fetchRequest = new Request(`http://shop.test${req.url}`, { headers }));
}
const fetchHeadersOf = (req) => fetchRequestOf(req).headers;
const descriptorOf = (object, name) => Object.getOwnPropertyDescriptor(object, name)?.value;

/** Each takes one header's name. */
const BY_NAME = {
  field: (req, name) => req.headers[name],
  in: (req, name) => name in req.headers,
  hasOwn: (req, name) => Object.hasOwn(req.headers, name),
  descriptor: (req, name) => descriptorOf(req.headers, name),
  heir: (req, name) => Object.create(req.headers)[name],
  distinct: (req, name) => req.headersDistinct[name],
  get: (req, name) => req.get?.(name),
};
const BY_COPY = {
  spread: (req, name) => ({ ...req.headers })[name],
  keys: (req, name) => Object.keys(req.headers).includes(name),
  entries: (req, name) => new Map(Object.entries(req.headers)).get(name),
  json: (req, name) => JSON.parse(JSON.stringify(req.headers))[name],
  inspect: (req, name) => inspect(req.headers).includes(name),
  clone: (req, name) => structuredClone(req.headers)[name],
  descriptors: (req, name) => Object.getOwnPropertyDescriptors(req.headers)[name]?.value,
  raw: (req, name) => req.rawHeaders.find((_line, at) => req.rawHeaders[at - 1] === name),
  distinctCopy: (req, name) => ({ ...req.headersDistinct })[name],
  newHeaders: (req, name) => new Headers(req.headers).get(name),
};
const BY_FETCH = {
  fetchGet: (req, name) => fetchHeadersOf(req).get(name),
  fetchHas: (req, name) => fetchHeadersOf(req).has(name),
  fetchEntries: (req, name) => Object.fromEntries(fetchHeadersOf(req))[name],
  fetchKeys: (req, name) => [...fetchHeadersOf(req).keys()].includes(name),
  fetchInspect: (req, name) => inspect(fetchHeadersOf(req)).includes(name),
  fetchCopy: (req, name) => new Headers(fetchHeadersOf(req)).get(name),
  fetchClone: (req, name) => new Request(fetchRequestOf(req)).clone().headers.get(name),
  fetchForEach(req, name) {
    const values = {};
    fetchHeadersOf(req).forEach((value, key) => (values[key] = value));
    return values[name];
  },
  fetchWithoutHost(req, name) {
    const headers = new Headers(fetchHeadersOf(req));
    headers.delete('host');
    return headers.get(name);
  },
};
/** These count on either side of the cache. */
const OTHERS = {
  accepts: (req) => req.acceptsLanguages?.('de', 'fr'),
  xhr: (req) => req.xhr,
  query: (req) => req.query?.gclid,
  queryIn: (req) => 'utm_source' in (req.query ?? {}),
  searchParams: (req) => new URL(req.url, 'http://a').searchParams.get('gclid'),
  url: (req) => req.url,
  parsedUrl: (req) => parse(req.url, true).query.utm_source,
  cookies: (req) => req.cookies._ga,
  consent: (req) => req.cookies.CookieConsent,
};
const ONLY_BEHIND = {
  ip: (req) => req.ip,
  ips: (req) => req.ips,
  peer: (req) => req.socket.remoteAddress,
  connection: (req) => req.connection.remoteAddress,
  protocol: (req) => [req.protocol, req.secure],
  hostname: (req) => [req.hostname, req.subdomains],
  queryCopy: (req) => ({ ...req.query }),
  cookieHeader: (req) => req.headers.cookie,
  cookiesCopy: (req) => ({ ...req.cookies }),
  fetchCookie: (req) => fetchHeadersOf(req).get('cookie'),
  fetchUrl: (req) => fetchRequestOf(req).url,
  count: (req) => Object.keys(req.headers).length,
};
const WAYS = { ...BY_NAME, ...BY_COPY, ...BY_FETCH, ...OTHERS, ...ONLY_BEHIND };

const readOf = (ways, names = NAMES) =>
  fc.tuple(fc.constantFrom(...Object.keys(ways)), fc.constantFrom(...names));
const behindRead = fc.oneof(
  ...[BY_NAME, BY_COPY, BY_FETCH, OTHERS, ONLY_BEHIND].map((ways) => readOf(ways)),
);
const earlierRead = fc.oneof(
  readOf(BY_NAME, COUNTED_NAMES),
  readOf(BY_COPY, UNUSUAL_NAMES),
  readOf(OTHERS),
);
const someOf = (table) =>
  fc.record(
    Object.fromEntries(Object.entries(table).map(([name, all]) => [name, fc.constantFrom(...all)])),
    { requiredKeys: [] },
  );

const visitor = fc.record({
  headers: someOf(HEADERS),
  cookies: someOf(COOKIES),
  parameters: someOf(PARAMETERS),
  localAddress: fc.constantFrom('127.0.0.1', '127.0.0.2'),
});

/** The visitor, and each who differs from them in one way. A blind spot shows between two such. */
function neighboursOf(first) {
  const tables = { headers: HEADERS, cookies: COOKIES, parameters: PARAMETERS };
  const others = Object.entries(tables).flatMap(([part, table]) =>
    Object.entries(table).flatMap(([name, values]) =>
      [undefined, ...values].map((value) => ({
        ...first,
        [part]: { ...first[part], [name]: value },
      })),
    ),
  );
  return [first, first, ...others, { ...first, localAddress: '127.0.0.3' }];
}

function requestOf({ headers, cookies, parameters, localAddress }) {
  const present = (table) => Object.entries(table).filter(([, value]) => value !== undefined);
  const pairs = (table, joint) =>
    present(table)
      .map((pair) => pair.join('='))
      .join(joint);
  const [query, cookie] = [pairs(parameters, '&'), pairs(cookies, '; ')];
  const sent = { ...Object.fromEntries(present(headers)), ...(cookie && { cookie }) };
  return [query ? `/?${query}` : '/', sent, { localAddress }];
}

const onExpress = (express) => (earlier, app, config) =>
  express()
    .set('trust proxy', '127.0.0.1')
    .use(config ? [...earlier, ssrCache(config), app] : [...earlier, app]);
function onNode(earlier, app, config) {
  const handler = config ? wrapHandler(app, config) : app;
  return (req, res) => earlier[0](req, res, () => earlier[1](req, res, () => handler(req, res)));
}

const appOf = fc.record({
  earlier: fc.array(earlierRead, { maxLength: 1 }),
  behind: fc.array(behindRead, { minLength: 1, maxLength: 2 }),
  framework: fc.constantFrom(undefined, 'react-router'),
  rule: fc.constantFrom('ttl', 'key'),
});

function start(mount, { earlier, behind, framework, rule }, isCached) {
  const read = (req, reads) => reads.map(([way, name]) => WAYS[way](req, name));
  const before = (req, _res, next) => {
    req.seen = read(req, earlier);
    next();
  };
  // Nothing that was read shows in the page, so only watching can tell what it depends on.
  const hash = (value) => createHash('sha1').update(JSON.stringify(value)).digest('hex');
  const app = async (req, res) => res.end(hash([req.seen, read(await req, behind)]));
  const pages = [{ path: ALL, ttl: '1m', key: rule === 'key' ? () => 'all' : undefined }];
  const config = isCached && { pages, framework, ...observed().options };
  return listen(mount([cookieParser(), before], app, config));
}

beforeEach(() => jest.spyOn(console, 'warn').mockImplementation(() => {}));
afterEach(() => jest.restoreAllMocks());

test.each([
  ['node:http', onNode],
  ['Express 4', onExpress(express4)],
  ['Express 5', onExpress(express5)],
])('%s: every answer is the uncached one, and a second request hits', async (_name, mount) => {
  const property = fc.asyncProperty(appOf, visitor, async (app, first) => {
    const [site, plain] = [await start(mount, app, true), await start(mount, app, false)];
    const outcomes = [];
    const checkReason = expectReasons();
    for (const request of neighboursOf(first).map(requestOf)) {
      const [answer, expected] = await Promise.all([site.get(...request), plain.get(...request)]);
      expect([request, answer.status, answer.text]).toEqual([request, 200, expected.text]);
      checkReason(request[0], answer);
      outcomes.push(answer.outcome);
    }
    expect(outcomes.slice(0, 2)).toEqual(['miss', 'hit']);
  });
  const numRuns = Number(process.env.RUNS ?? 60);
  await fc.assert(property.afterEach(cleanUp), { seed: Number(process.env.SEED ?? 1), numRuns });
});
