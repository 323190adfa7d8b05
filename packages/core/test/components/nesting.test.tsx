import { createElement as h, Suspense, useId } from 'react';
import * as ReactServer from 'react-dom/server';
import { cached, live } from '@ssr-cache/core/react';
import * as server from '@ssr-cache/core/server';
import { startSite } from '../pages/support';
import { setUp, streamed, testOnReact19, testOnReact19From } from './support/harness';

const Live = live(({ children }) => children);

describe.each([
  ['side by side', (reply) => reply],
  ['in lists', (reply) => <ul>{[<li key="1">{reply}</li>]}</ul>],
  ['beneath live parts', (reply) => <Live>{reply}</Live>],
])('a thread of cached replies %s', (_title, around) => {
  test.each([11, 40, 70])('%i deep is whole, and comes to hit', async (depth) => {
    let renders = 0;
    const Text = ({ n }) => <p id={useId()}>{(renders += 1) && n}</p>;
    const Reply = cached(
      ({ n }) => h('div', null, <Text n={n} />, n > 0 && around(<Reply n={n - 1} />)),
      {
        name: 'Reply',
      },
    );
    const { cache, render, stream } = setUp();
    await stream(<Reply n={depth} />);
    for (let round = 0; round <= depth / 4; round++) render(<Reply n={depth} />);
    renders = 0;
    server.renderToString(<Reply n={depth} />, { cache });
    expect(renders).toBe(0);
  });
});

testOnReact19('a thread that is too deep for React’s stack is whole', async () => {
  const Reply = cached(({ n }) => h('div', null, <p>{n}</p>, n > 0 && <Reply n={n - 1} />), {
    name: 'Reply',
  });
  const numbers = Array.from({ length: 2000 }, (_, index) => 1999 - index);
  const expected = numbers.map((n) => `<div><p>${n}</p>`).join('') + '</div>'.repeat(2000);
  const { cache, results } = setUp();
  expect(server.renderToString(<Reply n={1999} />, { cache })).toBe(expected);
  expect(await server.renderToStringAsync(<Reply n={1999} />, { cache })).toBe(expected);
  expect(results()).toContain('hit');
});

test('a miss calls each component once and records a few, however deep they nest', () => {
  let calls = 0;
  const Reply = cached(({ n }) => h('div', { title: ++calls }, n > 0 && <Reply n={n - 1} />), {
    name: 'Reply',
  });
  const { cache, results } = setUp();
  server.renderToString(<Reply n={99} />, { cache });
  expect(calls).toBe(100);
  expect(results().filter((type) => type === 'miss')).toHaveLength(4);
});

test('each of thousands of ids is found, and one that was altered stays live', () => {
  let renders = 0;
  const Field = () => <input id={useId()} name={`${(renders += 1) && 'r'}`} />;
  const Slug = () => <a href={`#${useId().replace(/\W|_/g, '').toUpperCase()}`} />;
  const fields = Array.from({ length: 4000 }, (_, key) => <Field key={key} />);
  const Form = cached(() => h('form', null, fields, <Slug />), { name: 'Form' });
  const { cache, render } = setUp();
  render(<Form />);
  render(h('main', null, 'moved', <Form />));
  renders = 0;
  server.renderToString(<Form />, { cache });
  expect(renders).toBe(0);
});

describe('markup that React drops from a marker', () => {
  const page = () => {
    const Odd = cached(() => h('x-data', null, <b>text</b>), { name: 'Odd' });
    return h('html', null, h('head', null, <Odd />), h('body'));
  };

  testOnReact19From(1)('is rendered again for a string, and no longer cached', () => {
    const { render, take } = setUp();
    const node = page();
    render(node);
    render(node);
    expect(take().map(({ type, reason }) => `${type} ${reason}`)).toEqual([
      'miss dropped',
      'error record',
      'bypass dropped',
    ]);
  });

  testOnReact19From(1)(
    'is rendered again by renderToStringAsync, which reports no error',
    async () => {
      const { cache, take } = setUp();
      const [node, onError] = [page(), jest.fn()];
      const expected = await streamed(ReactServer.renderToPipeableStream, node);
      expect(await server.renderToStringAsync(node, { cache, onError })).toBe(expected);
      expect(onError).not.toHaveBeenCalled();
      expect(take().at(-1)).toMatchObject({ type: 'bypass', reason: 'dropped' });
    },
  );

  testOnReact19From(1)('fails a stream once, and its page is not stored', async () => {
    const node = page();
    const errors = [];
    const site = await startSite((_req, res) => {
      const onShellReady = () => stream.pipe(res);
      const stream = server.renderToPipeableStream(node, {
        onShellReady,
        onError: (e) => errors.push(e),
      });
    });
    await expect(site.get()).rejects.toThrow();
    expect(errors[0].code).toBe('ERR_SSR_CACHE_DROPPED_MARKUP');
    const expected = await streamed(ReactServer.renderToPipeableStream, node);
    expect([await site.see(), await site.see()]).toEqual([`miss: ${expected}`, `hit: ${expected}`]);
  });

  test('is not suspected in a boundary that was never sent', () => {
    const Card = cached(() => <p>card</p>, { name: 'Card' });
    const Never = () => {
      throw new Promise(() => {});
    };
    const { cache, take } = setUp();
    server.renderToString(h(Suspense, null, <Card />, <Never />), { cache });
    expect(take()).toMatchObject([{ type: 'miss', reason: 'incomplete' }]);
  });
});
