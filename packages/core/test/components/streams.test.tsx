import { once } from 'node:events';
import { PassThrough, Writable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { createElement as h, lazy, Suspense, useId } from 'react';
import * as ReactServer from 'react-dom/server';
import { cached } from '@ssr-cache/core/react';
import * as server from '@ssr-cache/core/server';
import { MARKER_TAG } from '../../src/components/internals/own-elements';
import { Markers } from '../../src/components/splice/markers';
import { Splicer } from '../../src/components/splice/splicer';
import {
  deferred,
  forbidConsole,
  plainStreamed,
  setUp,
  testOnReact19,
  testOnReact19From,
} from './support/harness';

forbidConsole();

const Row = cached(({ text }) => h('tr', { id: useId() }, <td>{text}</td>), { name: 'Row' });
const Slow = ({ data }) => <Row text={data.read()} />;
const Table = cached(
  ({ data }) => {
    const slow = h(Suspense, { fallback: <Row text="wait" /> }, <Slow data={data} />);
    return h('table', null, h('tbody', null, <Row text="first" />, slow));
  },
  { name: 'Table', key: () => 1 },
);
const rows = (count, text) =>
  h('tbody', null, ...Array.from({ length: count }, (_, n) => <Row text={`${text}${n}`} />));

/** Pipes at the shell, and lets the slow part go only when the shell has arrived. */
async function shellThenRest(renderToPipeableStream, options) {
  const data = deferred();
  const sink = new PassThrough({ encoding: 'utf8' });
  const stream = renderToPipeableStream(<Table data={data} />, {
    ...options,
    onShellReady: () => stream.pipe(sink),
  });
  await once(sink, 'readable');
  const shell = sink.read();
  data.resolve('late');
  return [shell, (await sink.toArray()).join('')];
}

test('the shell leaves before a slow boundary resolves, and both parts are React’s', async () => {
  const { cache, results } = setUp();
  const expected = await shellThenRest(ReactServer.renderToPipeableStream, {});
  expect(expected).toEqual([expect.stringContaining('wait'), expect.stringContaining('late')]);
  expect(await shellThenRest(server.renderToPipeableStream, { cache })).toEqual(expected);
  results();
  expect(await shellThenRest(server.renderToPipeableStream, { cache })).toEqual(expected);
  expect(results()).toEqual(['hit', 'hit', 'hit']);
});

test('a placeholder for lazy code that is still loading is never stored', async () => {
  let load;
  const Lazy = lazy(() => new Promise((resolve) => (load = resolve)));
  const Card = cached(() => h('div', null, <h1>Hat</h1>, <Lazy />), { name: 'Card' });
  const page = h('main', null, h(Suspense, null, <Card />));
  const { cache, render, results } = setUp();
  const sink = new PassThrough({ encoding: 'utf8' });
  const { pipe } = server.renderToPipeableStream(page, { cache, onShellReady: () => pipe(sink) });
  await once(sink, 'readable');
  load({ default: () => <p>Warm</p> });
  await sink.toArray();

  render(page);
  expect(render(page)).toContain('Warm');
  expect(results().at(-1)).toBe('hit');
});

test('markers and characters that React splits across chunks come out whole', async () => {
  const { stream, results } = setUp();
  const page = rows(250, 'é€😀'.repeat(7));
  await stream(page);
  results();
  expect(await stream(page)).not.toContain('\0');
  expect(new Set(results())).toEqual(new Set(['hit']));
});

test('the splice gives the same output wherever its input is cut', () => {
  const marker = (index, inner) => `<${MARKER_TAG} i="${index}">${inner}</${MARKER_TAG}>`;
  const empty = `<${MARKER_TAG}1></${MARKER_TAG}1>`;
  const input = `a<b>${marker(0, `<i>${marker(1, '<img/>')}</i>`)}</b>${empty} at ${MARKER_TAG} <`;
  for (let size = 1; size <= input.length; size++) {
    const markers = new Markers();
    const capture = { markup: undefined };
    markers.capture(capture, <i />);
    markers.fill('<p>hit</p>', null);
    const splicer = new Splicer(markers);
    const chunks = input.match(new RegExp(`.{1,${size}}`, 'g'));
    const output = chunks.map((chunk) => splicer.push(chunk)).join('') + splicer.push('', true);
    expect(output).toBe(`a<b><i><p>hit</p></i></b><p>hit</p> at ${MARKER_TAG} <`);
    expect(capture.markup).toBe('<i><p>hit</p></i>');
  }
});

test('a destination that is full holds the later parts back', async () => {
  const { cache } = setUp();
  const parts = [deferred(), deferred()];
  const written = [];
  const pending = [];
  const sink = new Writable({
    highWaterMark: 1,
    write(chunk, _encoding, done) {
      written.push(String(chunk));
      pending.push(done);
    },
  });
  const Long = ({ data }) => rows(100, data.read());
  const page = parts.map((data, key) => h(Suspense, { key }, <Long data={data} />));
  await new Promise((resolve) => {
    const onShellReady = () => {
      stream.pipe(sink);
      parts.forEach((data, index) => data.resolve(`part${index}-`));
    };
    const stream = server.renderToPipeableStream(h('table', null, page), {
      cache,
      onShellReady,
      onAllReady: resolve,
    });
  });
  await nextTurn();
  const whileFull = sink.writableLength;
  while (!sink.writableFinished) {
    pending.shift()?.();
    await nextTurn();
  }
  const all = written.join('');
  expect(all).toContain('part1-99');
  expect(whileFull).toBeLessThan(all.length * 0.6);
});

test.each([
  ['is aborted', (stream) => stream.abort(new Error('too slow'))],
  ['loses its client', (_stream, sink) => sink.destroy()],
])('a render that %s stores nothing', async (_title, interrupt) => {
  const { cache, take } = setUp();
  const sink = new PassThrough();
  const onError = jest.fn();
  const stream = server.renderToPipeableStream(<Table data={deferred()} />, {
    cache,
    onError,
    onShellReady: () => stream.pipe(sink),
  });
  await once(sink, 'data');
  interrupt(stream, sink);
  await once(sink, 'close');
  await nextTurn();
  expect(onError).toHaveBeenCalled();
  expect(cache.stats().entries).toBe(0);
  expect(take('Table')).toMatchObject([{ type: 'miss', reason: 'aborted' }]);
});

describe('renderToStringAsync', () => {
  testOnReact19('keeps a boundary with a style sheet in its place', async () => {
    const sheet = <link rel="stylesheet" href="/a.css" precedence="default" />;
    const page = (
      <div>
        <Suspense fallback="wait">{sheet}ready</Suspense>
      </div>
    );
    const html = await server.renderToStringAsync(page, { cache: setUp().cache });
    expect(html).toMatch(/<div><!--\$-->ready.*<\/div>$/);
  });

  const error = new Error('broken');
  const Broken = () => {
    throw error;
  };

  test('waits for Suspense', async () => {
    const { cache, results } = setUp();
    for (const expected of ['miss', 'hit']) {
      const data = deferred();
      const html = server.renderToStringAsync(<Table data={data} />, { cache });
      setImmediate(() => setImmediate(() => data.resolve('late')));
      expect(await html).toBe(await plainStreamed(<Table data={data} />));
      expect(results('Table')).toEqual([expected]);
    }
  });

  test('rejects with what was thrown, and stores nothing', async () => {
    const { cache } = setUp();
    const page = h('tbody', null, <Row text="a" />, <Broken />);
    await expect(server.renderToStringAsync(page, { cache, onError() {} })).rejects.toBe(error);
    expect(cache.stats().entries).toBe(0);
  });

  test('gives up when its signal says so', async () => {
    const { cache } = setUp();
    const options = { cache, signal: AbortSignal.timeout(5), onError() {} };
    const html = server.renderToStringAsync(<Table data={deferred()} />, options);
    await expect(html).rejects.toMatchObject({ name: 'TimeoutError' });
    expect(cache.stats().entries).toBe(0);
  });
});

testOnReact19From(2)('a readable stream gives React’s bytes, shell first', async () => {
  async function read(renderToReadableStream, options) {
    const data = deferred();
    const page = h('div', null, h('table', null, rows(150, 'é€😀')), <Table data={data} />);
    const stream = await renderToReadableStream(page, options);
    const chunks = [];
    for await (const chunk of stream) {
      chunks.push(chunk);
      data.resolve('late');
    }
    await stream.allReady;
    return Buffer.concat(chunks).toString();
  }
  const { cache, results } = setUp();
  const expected = await read(ReactServer.renderToReadableStream, {});
  expect(expected).toMatch(/wait.*late/s);
  expect(await read(server.renderToReadableStream, { cache })).toBe(expected);
  results();
  expect(await read(server.renderToReadableStream, { cache })).toBe(expected);
  expect(new Set(results())).toEqual(new Set(['hit']));
});

testOnReact19From(2)('a readable stream that is cancelled stores nothing', async () => {
  const { cache } = setUp();
  const onError = jest.fn();
  const stream = await server.renderToReadableStream(<Table data={deferred()} />, {
    cache,
    onError,
  });
  const reader = stream.getReader();
  await reader.read();
  await reader.cancel(new Error('gone'));
  await stream.allReady;
  expect(onError).toHaveBeenCalled();
  expect(cache.stats().entries).toBe(0);
});
