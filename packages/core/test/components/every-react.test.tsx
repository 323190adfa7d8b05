// This file runs on each minor release of React in the peer range.
import { PassThrough } from 'node:stream';
import * as React from 'react';
import { createContext, Suspense, useContext, useId } from 'react';
import { renderToPipeableStream } from 'react-dom/server';
import { ServerStyleSheet, styled } from 'styled-components';
import { cached } from '@ssr-cache/core/react';
import * as server from '@ssr-cache/core/server';
import { mapStore, sleep, tap } from '../stores/support';
import {
  deferred,
  forbidConsole,
  plainStreamed,
  setUp,
  streamed,
  testOnReact19,
} from './support/harness';
import { serverAction } from './support/server-action';

forbidConsole();

const Unit = createContext('kg');

const Field = jest.fn(function Field({ label }) {
  const id = useId();
  return (
    <p>
      <label htmlFor={id}>
        {label} in {useContext(Unit)}
      </label>
      <input id={id} />
    </p>
  );
});
const CachedField = cached(Field, { name: 'Field' });

test('it is the React that the project names', () => {
  expect(`${React.version}.`.startsWith(`${globalThis.REACT_VERSION}.`)).toBe(true);
});

test('a string hits with the ids of its new place, under default options', () => {
  const { callsIn, results } = setUp({ verify: undefined });
  const field = <CachedField label="Weight" />;
  expect(callsIn(<div>{field}</div>, Field)).toBe(1);
  expect(
    callsIn(
      <div>
        <hr />
        text{field}
        {field}
      </div>,
      Field,
    ),
  ).toBe(0);
  expect(results()).toEqual(['miss', 'hit', 'hit']);
});

test('a stream hits in its shell, and in a boundary that comes later', async () => {
  const { cache, results } = setUp();
  function send(render) {
    const data = deferred();
    const Late = () => [data.read(), <CachedField key="late" label="Load" />];
    const page = (
      <main>
        <CachedField label="Weight" />
        <Suspense fallback={<i>wait</i>}>
          <Late />
        </Suspense>
      </main>
    );
    return streamed(render, page, { cache, onShellReady: () => data.resolve('ready') });
  }
  const expected = await send(renderToPipeableStream);
  expect(await send(server.renderToPipeableStream)).toBe(expected);
  Field.mockClear();
  expect(await send(server.renderToPipeableStream)).toBe(expected);
  expect(Field).not.toHaveBeenCalled();
  expect(results()).toEqual(['miss', 'miss', 'hit', 'hit']);
});

testOnReact19.each([0, 1])('action state has React’s key, with profile: %i', async (profile) => {
  function Form() {
    const [state, send] = React.useActionState(serverAction(), 'empty');
    return <form action={send}>{state}</form>;
  }
  const Order = cached(
    () => (
      <div>
        <Field label="Load" />
        <Form />
      </div>
    ),
    { name: 'Order' },
  );
  const page = (
    <Unit.Provider value="t">
      <Order />
    </Unit.Provider>
  );
  const { stream, results } = setUp({ profile });
  const [, key] = /ACTION_KEY" value="(\w+)/.exec(await stream(page));
  Field.mockClear();
  expect(await stream(page, { formState: ['thanks', key, '1', 0] })).toContain('thanks');
  // The one call is the oracle's.
  expect(Field).toHaveBeenCalledTimes(1);
  expect(results()).toEqual(['miss', 'hit']);
});

test('the profiler finds a component, and changes nothing', async () => {
  const { cache, render, stream } = setUp({ profile: 1 });
  const Size = () => <b id={useId()}>{useContext(Unit)}</b>;
  const page = (
    <div>
      <Size />
      <Size />
    </div>
  );
  render(page);
  await stream(page);
  expect(cache.profile().components).toMatchObject([{ name: 'Size', instances: 2, repeatRate: 1 }]);
});

describe('while a component waits for the store', () => {
  const skeleton = <link rel="stylesheet" href="/skeleton.css" precedence="low" />;
  const inDocument = (body) => (
    <html>
      <head />
      <body>
        <main>{body}</main>
      </body>
    </html>
  );

  /** A new process, whose slow store holds the field. */
  async function afterAnotherProcess() {
    const store = tap(mapStore());
    const options = {
      store,
      version: '1',
      storeTimeout: '10s',
      reactContexts: [{ context: Unit, name: 'unit' }],
    };
    const first = setUp(options);
    first.render(<CachedField label="Weight" />);
    await first.cache.close();
    store.before = () => sleep(3);
    return setUp(options);
  }

  const field = <CachedField label="Weight" />;
  const Section = ({ children }) => <Suspense fallback={skeleton}>{children}</Suspense>;

  test.each([
    ['its boundary', <Section>{field}</Section>],
    [
      'a boundary with two of them',
      <Section>
        <div>
          {field}
          {field}
        </div>
      </Section>,
    ],
    [
      'nested boundaries',
      <Section>
        <Section>
          <Section>{field}</Section>
        </Section>
      </Section>,
    ],
    [
      'an outer boundary',
      <Section>
        <Suspense fallback="wait">{field}</Suspense>
      </Section>,
    ],
  ])('the fallback of %s adds nothing to the head', async (_title, body) => {
    const { cache, results } = await afterAnotherProcess();
    const expected = await plainStreamed(inDocument(body));
    Field.mockClear();
    expect(await server.renderToStringAsync(inDocument(body), { cache })).toBe(expected);
    expect(Field).not.toHaveBeenCalled();
    expect(new Set(results())).toEqual(new Set(['hit']));
    await cache.close();
  });

  test('a fallback writes no CSS to a style sheet', async () => {
    const { cache, results } = await afterAnotherProcess();
    const Spinner = styled.i({ order: 7 });
    const sheet = new ServerStyleSheet();
    const page = inDocument(<Suspense fallback={<Spinner />}>{field}</Suspense>);
    await server.renderToStringAsync(sheet.collectStyles(page), { cache });
    expect(sheet.getStyleTags()).not.toContain('order:7');
    expect(results()).toEqual(['hit']);
    await cache.close();
  });

  test.each([0, 50])('a fallback is rendered if data takes %i ms too', async (ms) => {
    const { cache, results } = await afterAnotherProcess();
    const Spinner = jest.fn(() => skeleton);
    function page() {
      const data = deferred();
      let timer;
      function Slow() {
        timer ??= setTimeout(() => data.resolve(<b />), ms);
        return data.read();
      }
      return inDocument(
        <Suspense fallback={<Spinner />}>
          {field}
          <Slow />
        </Suspense>,
      );
    }
    const expected = await plainStreamed(page());
    expect(await server.renderToStringAsync(page(), { cache })).toBe(expected);
    expect(Spinner).toHaveBeenCalledTimes(2);
    expect(results()).toEqual(['hit']);
    await cache.close();
  });

  test('a fallback is sent if a component that the store lacks then waits for data', async () => {
    const { cache } = await afterAnotherProcess();
    const data = deferred();
    Field.mockImplementationOnce(() => data.read());
    const page = inDocument(
      <Suspense fallback={<i>wait</i>}>
        <CachedField label="New" />
      </Suspense>,
    );
    const html = await new Promise((resolve) => {
      let text = '';
      const stream = server.renderToPipeableStream(page, {
        cache,
        onShellReady() {
          const sink = new PassThrough().on('data', (chunk) => (text += chunk));
          stream.pipe(sink.on('end', () => resolve(text)));
          data.resolve();
        },
      });
    });
    expect(html).toMatch(/<i>wait<\/i>.*New/s);
    await cache.close();
  });
});
