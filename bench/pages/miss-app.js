// An Express app for the cost of a miss.
const { randomBytes } = require('node:crypto');
const { PassThrough } = require('node:stream');
const {
  createReadableStreamFromReadable,
  writeReadableStreamToWritable,
} = require('@react-router/node');
const { redisStore } = require('@ssr-cache/core/redis');
const { ssrCache } = require('@ssr-cache/express');
const compression = require('compression');
const express = require('express');
const { Redis } = require('ioredis');
const { catalogue, streamedCatalogue } = require('./page');

function setNonce(_req, res, next) {
  res.locals.nonce = randomBytes(16).toString('base64');
  res.set('Content-Security-Policy', `script-src 'nonce-${res.locals.nonce}'`);
  next();
}

/** Each gives the middleware before the cache, and the route. */
const WORKS = {
  render(bytes) {
    const render = catalogue(bytes);
    return [[], (res) => res.send(render())];
  },
  send(bytes) {
    const page = catalogue(bytes)();
    return [[], (res) => res.send(page)];
  },
  stream(bytes) {
    const stream = streamedCatalogue(bytes);
    return [[compression(), setNonce], (res) => stream(res.locals.nonce, res.type('html'))];
  },
  /** As React Router's adapter sends it. */
  router(bytes) {
    const stream = streamedCatalogue(bytes);
    function route(res) {
      const body = new PassThrough();
      stream(res.locals.nonce, body);
      return writeReadableStreamToWritable(
        createReadableStreamFromReadable(body),
        res.type('html'),
      );
    }
    return [[compression(), setNonce], route];
  },
};

/** `rule` is `none`, `guests`, or `members`, each of whom has a key of their own. */
function createApp(bytes, counts, work, rule, redisUrl) {
  const [earlier, route] = WORKS[work](bytes);
  let members = 0;
  const page = { path: '/products/:id', ttl: '1h' };
  const options = {
    pages: [rule === 'members' ? { ...page, key: () => ++members } : page],
    store: redisUrl ? redisStore(new Redis(redisUrl)) : undefined,
    version: `${process.pid}`,
    storeTimeout: '1s',
    onEvent: (event) => event.reason && counts.unstored++,
  };
  const middleware = rule === 'none' ? earlier : [...earlier, ssrCache(options)];
  return express().get('/products/:id', middleware, (_req, res) => {
    counts.renders += 1;
    return route(res);
  });
}

module.exports = { createApp };
