// Watching must not change the app. The oracle is the same request as a POST, which is not watched.
import { inspect, isDeepStrictEqual } from 'node:util';
import { deserialize, serialize } from 'node:v8';
import { MessageChannel, receiveMessageOnPort } from 'node:worker_threads';
import { loadLibrary } from '../../../../test/libraries/load';
import { ALL, describeEachExpress, ORDERS, startApp } from './support';

const Hoek = loadLibrary('@hapi/hoek');
const Joi = loadLibrary('joi');
const _ = loadLibrary('lodash');
const { z } = loadLibrary('zod');
const { klona } = loadLibrary('klona/full');
const validator = loadLibrary('express-validator');

function post(value) {
  const { port1, port2 } = new MessageChannel();
  port1.postMessage(value);
  const { message } = receiveMessageOnPort(port2);
  port1.close();
  return message;
}

function namesIn(object) {
  const names = [];
  for (const name in object) names.push(name);
  return names;
}

const descriptorsOf = Object.getOwnPropertyDescriptors;
const LOOKS = Object.entries({
  'a spread': (part) => ({ ...part }),
  'for…in': namesIn,
  inspect: (part) => inspect(part),
  descriptors: (part) => descriptorsOf(part),
  'a copy of the descriptors': (part) =>
    Object.create(Object.getPrototypeOf(part), descriptorsOf(part)),
  structuredClone,
  'a nested structuredClone': (part) => [...structuredClone(new Map([[1, { part }]]))],
  postMessage: (part) => post({ list: [part] }),
  'v8.serialize': (part) => deserialize(serialize({ part })),
  Hoek: Hoek.clone,
  klona,
  lodash: (part) => [_.cloneDeep(part), _.isPlainObject(part), _.merge({}, part)],
  Joi: (part) => Joi.object({ page: Joi.number() }).unknown().validate(part),
  zod: (part) => z.record(z.string(), z.string()).safeParse(part),
  'Headers and URLSearchParams': (part) => [[...new Headers(part)], `${new URLSearchParams(part)}`],
  'tests of its kind': (part) => [
    part instanceof Object,
    Object.getPrototypeOf(part) === Object.prototype,
    Object.prototype.toString.call(part),
    isDeepStrictEqual(part, Object.assign(Object.create(Object.getPrototypeOf(part)), part)),
  ],
  'a write and a delete': (part) => [(part.added = '1'), delete part.page, 'page' in part, part],
  'a write to an heir or a clone': (part) => {
    for (const other of [Object.create(part), Hoek.clone(part)]) other.page = '9';
    return part;
  },
  freezing: (part) => [Object.isFrozen(Object.freeze(part)), Reflect.set(part, 'page', '9'), part],
});

const changed = (part) => ({ ...part, page: '3' });
const REPLACEMENTS = Object.entries({
  assignment: (req, name) => Reflect.set(req, name, changed(req[name])),
  'a fixed value': (req, name) => Object.defineProperty(req, name, { value: changed(req[name]) }),
  'its old descriptor': (req, name) => {
    const value = changed(req[name]);
    const old = Object.getOwnPropertyDescriptor(req, name);
    Object.defineProperty(req, name, { ...old, value, writable: true });
  },
  'a getter': (req, name) => {
    const value = changed(req[name]);
    Object.defineProperty(req, name, { get: () => value, configurable: true });
  },
  'express-validator': (req) => validator.check('page').toInt().run(req),
});

beforeEach(() => jest.spyOn(console, 'warn').mockImplementation(() => {}));
afterEach(() => jest.restoreAllMocks());

describeEachExpress('%s', (_name, express) => {
  describe.each(ORDERS)('%s', (_order, mount) => {
    async function expectUnchanged(work, show = (_req, res) => res.locals.seen) {
      const site = await startApp(express, { pages: [{ path: ALL, ttl: '1m' }] }, (app, ssr) => {
        const middleware = async (req, res, next) => {
          res.locals.seen = await work(req);
          next();
        };
        mount(app, middleware, ssr);
        app.use((req, res) => res.json(show(req, res)));
      });
      // A server's first request is watched in part only.
      for (const [page, language] of ['1a', '2a', '2b', '2b']) {
        const request = [`/?page=${page}`, { page, 'x-lang': language, 'content-length': '0' }];
        const expected = await site.get(...request, { method: 'POST' });
        const { status, text } = await site.get(...request);
        expect([status, text]).toEqual([200, expected.text]);
      }
      expect(site.events.at(-1).type).toBe('hit');
    }

    describe.each(['headers', 'query'])('req.%s', (part) => {
      test.each(LOOKS)('is the same to %s', (_look, look) =>
        expectUnchanged((req) => look(req[part])),
      );

      test.each(REPLACEMENTS)('can be replaced by %s', (_way, replace) =>
        expectUnchanged(
          (req) => replace(req, part),
          (req) => [req[part].page, req.get('x-lang'), req[part] === req[part] || part === 'query'],
        ),
      );
    });

    test('the other forms of the headers are the same', () =>
      expectUnchanged((req) => [
        req.rawHeaders,
        Array.isArray(req.rawHeaders),
        req.headersDistinct,
      ]));
  });

  test('a header that is read after a copy has taken the place of all is an input', async () => {
    const site = await startApp(express, { pages: [{ path: ALL, ttl: '1m' }] }, (app, ssr) => {
      const replace = (req, res, next) => {
        req.headers = { ...req.headers };
        res.locals.language = req.get('accept-language');
        next();
      };
      app.use(replace, ssr, (_req, res) => res.send(res.locals.language));
    });
    const see = (language) => site.see('/', { 'accept-language': language });
    expect([await see('de'), await see('fr'), await see('de')]).toEqual([
      'miss: de',
      'miss: fr',
      'hit: de',
    ]);
  });
});
