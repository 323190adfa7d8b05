import { Writable } from 'node:stream';
import { version } from 'react';
import * as ReactServer from 'react-dom/server';
import { createCache } from '@ssr-cache/core';
import * as server from '@ssr-cache/core/server';
import { Registry } from 'prom-client';

export const isReact19 = version.startsWith('19.');
export const testOnReact19 = isReact19 ? test : test.skip;
export const isReact19From = (minor) => isReact19 && Number(version.split('.')[1]) >= minor;
export const testOnReact19From = (minor) => (isReact19From(minor) ? test : test.skip);

/** Collects a pipeable stream once everything is ready. */
export function streamed(renderToPipeableStream, node, options = {}) {
  return new Promise<string>((resolve, reject) => {
    const chunks = [];
    const sink = new Writable({
      write(chunk, _encoding, done) {
        chunks.push(chunk);
        done();
      },
    });
    sink.on('finish', () => resolve(Buffer.concat(chunks).toString()));
    const stream = renderToPipeableStream(node, {
      onError() {},
      onShellError: reject,
      onAllReady: () => stream.pipe(sink),
      progressiveChunkSize: Infinity,
      ...options,
    });
  });
}

/** React 18 pads some chunks with zero bytes, at places that depend on the length of the output. */
export async function plainStreamed(node, options = {}) {
  const html = await streamed(ReactServer.renderToPipeableStream, node, options);
  return isReact19 ? html : html.replaceAll('\0', '');
}

/** A cache, its events, and render functions that fail unless the output is plain React's. */
export function setUp(options = {}) {
  const events = [];
  const cache = createCache({
    verify: 0,
    registry: new Registry(),
    onEvent: (event) => events.push(event),
    ...options,
  });
  const take = (name = undefined) =>
    events.splice(0).filter((event) => name === undefined || event.name === name);
  return {
    cache,
    events,
    /** The events since the last call. */
    take,
    /** The types of the events since the last call. */
    results: (name = undefined) => take(name).map((event) => event.type),
    render(node, more = {}) {
      const html = server.renderToString(node, { cache, ...more });
      expect(html).toBe(ReactServer.renderToString(node, more));
      return html;
    },
    /** Like `render`, and gives how often the mock `counted` was called with the cache. */
    callsIn(node, counted) {
      const expected = ReactServer.renderToString(node);
      counted.mockClear();
      expect(server.renderToString(node, { cache })).toBe(expected);
      return counted.mock.calls.length;
    },
    async stream(node, more = {}) {
      const html = await streamed(server.renderToPipeableStream, node, { cache, ...more });
      expect(isReact19 ? html : html.replaceAll('\0', '')).toBe(await plainStreamed(node, more));
      return html;
    },
  };
}

/** A value that suspends its reader until `resolve` is called. */
export function deferred() {
  let result;
  let settle;
  const promise = new Promise((resolve) => (settle = resolve));
  return {
    read() {
      if (!result) throw promise;
      return result.value;
    },
    resolve(value) {
      result = { value };
      settle();
    },
  };
}

/** Fails a test in which React or the library logs anything. Call it at the top of a file. */
export function forbidConsole() {
  const logged = [];
  beforeEach(() => {
    for (const method of ['error', 'warn'] as const) {
      jest.spyOn(console, method).mockImplementation((...args) => logged.push(args.join(' ')));
    }
  });
  afterEach(() => {
    jest.restoreAllMocks();
    expect(logged.splice(0)).toEqual([]);
  });
  return logged;
}
