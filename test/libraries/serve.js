// What the programs in this folder share. Each runs once with the cache and once, as the oracle,
// without: in a process of its own, because these libraries remember what they have compiled.
import { Writable } from 'node:stream';
import { createCache } from '@ssr-cache/core';
import * as ours from '@ssr-cache/core/server';
import { Registry } from 'prom-client';
import * as plain from 'react-dom/server';

export const isOracle = process.argv[2] === 'plain';
const renderer = isOracle ? plain : ours;

/** What React or the libraries have logged. */
const logged = [];
for (const method of ['error', 'warn']) {
  console[method] = (...args) => logged.push(args.join(' ').slice(0, 300));
}

function streamed(tree, options, transform = (stream) => stream) {
  return new Promise((resolve, reject) => {
    const chunks = [];
    const sink = new Writable({ write: (chunk, _encoding, done) => done(void chunks.push(chunk)) });
    // React 18 pads some chunks with zero bytes.
    sink.on('finish', () => resolve(Buffer.concat(chunks).toString().replaceAll('\0', '')));
    const stream = renderer.renderToPipeableStream(tree, {
      ...options,
      progressiveChunkSize: Infinity,
      onAllReady: () => transform(stream).pipe(sink),
      onError: reject,
    });
  });
}

export function createServer(options) {
  const events = [];
  const onEvent = ({ type, reason, error }) =>
    events.push([type, reason, error?.stack].filter(Boolean).join(' '));
  const cache = createCache({ deep: true, registry: new Registry(), onEvent, ...options });
  const renderOptions = isOracle ? {} : { cache };
  return {
    events,
    cache,
    string: (tree) => renderer.renderToString(tree, renderOptions),
    stream: (tree, transform) => streamed(tree, renderOptions, transform),
  };
}

/** Runs a program, and prints its result for the test. */
export function report(main) {
  // React's browser build keeps a port open, so the process would not end by itself.
  const print = (result) =>
    process.stdout.write(JSON.stringify({ result, logged }), () => process.exit());
  main().then(print);
}
