import { createCache } from '@ssr-cache/core';
import { cached } from '@ssr-cache/core/react';
import { startRender } from '@ssr-cache/core/render';
import * as server from '@ssr-cache/core/server';
import fc from 'fast-check';
import { Children, cloneElement, lazy, Suspense, useId } from 'react';
import * as ReactServer from 'react-dom/server';
import { mapStore } from '../../stores/support';
import { deferred, forbidConsole, isReact19From, setUp, streamed } from '../support/harness';
import { build, page, treeSpec } from '../support/random-trees';

const RUNS = { seed: Number(process.env.SEED ?? 7), numRuns: Number(process.env.RUNS ?? 40) };
const VISITS = [
  { offset: 0, language: 'en', user: 'ann' },
  { offset: 3, language: 'en', user: 'bob' },
  { offset: 1, language: 'fr', user: 'ann' },
];

describe('random trees', () => {
  // They nest tags in ways that React warns about.
  beforeAll(() => jest.spyOn(console, 'error').mockImplementation(() => {}));
  afterAll(() => jest.restoreAllMocks());

  /** The tree inside a cached component, and again outside any. */
  async function visitAll(harness, method, spec) {
    for (const visit of VISITS) {
      await harness[method](page(spec, visit));
      await harness[method](<div>{build(spec)}</div>);
    }
    return harness.take().map(({ type, name, reason }) => [type, name, reason]);
  }

  test.each([
    ['render', true],
    ['render', false],
    ['stream', true],
    ['stream', false],
  ])('%s with enabled: %s gives the same bytes and cache events', (method, enabled) => {
    const property = fc.asyncProperty(treeSpec, async (spec) => {
      const profiled = setUp({ profile: 1, enabled });
      const events = await visitAll(profiled, method, spec);
      expect(events).toEqual(await visitAll(setUp({ enabled }), method, spec));
      expect(profiled.cache.profile().renders).toBe(2 * VISITS.length);
    });
    return fc.assert(property, RUNS);
  });
});

describe('each way to render', () => {
  forbidConsole();
  const Field = () => <input id={useId()} />;
  const CachedField = cached(Field, { name: 'Field' });
  const Form = () => (
    <form>
      {[1, 2].map((key) => (
        <Field key={key} />
      ))}
      <CachedField />
    </form>
  );

  const ways = {
    renderToString: server.renderToString,
    renderToStaticMarkup: server.renderToStaticMarkup,
    renderToStringAsync: server.renderToStringAsync,
    renderToPipeableStream: (node, options) =>
      streamed(server.renderToPipeableStream, node, options),
    adapter(node, options) {
      const render = startRender(options);
      return render.finish(ReactServer.renderToString(render.wrap(node)));
    },
    ...(isReact19From(2) && {
      renderToReadableStream: async (node, options) =>
        new Response(await server.renderToReadableStream(node, options)).text(),
    }),
  };

  test.each(Object.entries(ways))('%s is sampled and unchanged', async (name, render) => {
    const { cache, results } = setUp({ profile: 1 });
    const plain = name.includes('Static') ? 'renderToStaticMarkup' : 'renderToString';
    for (let n = 0; n < 2; n++) {
      expect(await render(<Form />, { cache })).toBe(ReactServer[plain](<Form />));
    }
    expect(results()).toEqual(['miss', 'hit']);
    expect(cache.profile().components.map((each) => each.name)).toEqual(['Form']);
  });

  test('a sampled render still asks the shared tier', async () => {
    const options = { store: mapStore(), version: '1', storeTimeout: '20s' };
    const [writer, reader] = [setUp(options), setUp({ ...options, profile: 1 })];
    await writer.stream(<Form />);
    await writer.cache.close();
    await reader.stream(<Form />);
    await reader.cache.close();
    expect([reader.results(), reader.cache.profile().renders]).toEqual([['hit'], 1]);
  });

  test('a parent gets its children and props as they were', () => {
    const Tab = ({ index }) => <li>{index}</li>;
    const handler = () => {};
    function Tabs({ children, onPick }) {
      expect(onPick).toBe(handler);
      return Children.map(
        children,
        (child, index) => child.type === Tab && cloneElement(child, { index }),
      );
    }
    const html = setUp({ profile: 1 }).render(
      <Tabs onPick={handler}>
        <Tab />
        <Tab />
      </Tabs>,
    );
    expect(html).toBe('<li>0</li><li>1</li>');
  });

  test('a component that waits, or loads lazily, streams as it would have', async () => {
    async function stream(render, options) {
      const data = deferred();
      const Late = () => (
        <>
          {data.read()}
          <Field />
        </>
      );
      const Lazy = lazy(async () => ({
        default: () => (
          <>
            text
            <Late />
          </>
        ),
      }));
      setImmediate(() => setImmediate(() => data.resolve('late')));
      return streamed(
        render,
        <div>
          <Suspense fallback="…">
            <Lazy />
            end
          </Suspense>
          <Field />
        </div>,
        options,
      );
    }
    const { cache } = setUp({ profile: 1 });
    const html = await stream(server.renderToPipeableStream, { cache });
    expect(html).toBe(await stream(ReactServer.renderToPipeableStream, {}));
    expect(cache.profile().renders).toBe(1);
  });

  test('a render that throws gives the same error, and is no sample', () => {
    const error = new Error('broken');
    const Broken = () => {
      throw error;
    };
    const cache = createCache({ profile: 1 });
    expect(() => server.renderToString(<Broken />, { cache })).toThrow(error);
    expect(cache.profile()).toEqual({ renders: 0, renderMs: 0, components: [] });
  });
});
