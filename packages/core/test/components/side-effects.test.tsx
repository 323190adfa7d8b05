// What a component reads or writes besides its props and markup.
import { AsyncLocalStorage } from 'node:async_hooks';
import createEmotionCache from '@emotion/cache';
import { CacheProvider } from '@emotion/react';
import emotionStyled from '@emotion/styled';
import * as React from 'react';
import * as ReactServer from 'react-dom/server';
import { ServerStyleSheet, styled, StyleSheetManager } from 'styled-components';
import { cached } from '@ssr-cache/core/react';
import * as server from '@ssr-cache/core/server';
import { setUp, streamed, testOnReact19, testOnReact19From } from './support/harness';
import { serverAction } from './support/server-action';

const { createElement: h, Suspense } = React;

/** Counts its renders, to show that what lies beside a live part is still skipped. */
function countingPart() {
  const Part = () => <p>{(Part.renders += 1) && 'stored'}</p>;
  return Object.assign(Part, { renders: 0 });
}

/** `request(render, n)` must give the same with the cache as without, and `Part` be rendered once. */
function expectLikeReact(Part, request, options = {}) {
  const { cache } = setUp(options);
  const rounds = [1, 2, 3];
  const expected = rounds.map((n) => request(ReactServer.renderToString, n));
  Part.renders = 0;
  const render = (node) => server.renderToString(node, { cache });
  expect(rounds.map((n) => request(render, n))).toEqual(expected);
  expect(Part.renders).toBe(1);
}

describe('AsyncLocalStorage', () => {
  const storage = new AsyncLocalStorage();

  test('keeps its reader live, also if it held nothing at first', () => {
    const Part = countingPart();
    const Token = () => <input defaultValue={storage.getStore()} />;
    const Form = cached(() => h('form', null, <Token />, <Part />), { name: 'Form' });
    expectLikeReact(Part, (render, n) =>
      storage.run(n > 1 ? n : undefined, () => render(<Form />)),
    );
  });

  test('that onEvent reads keeps nothing live', () => {
    const Part = countingPart();
    const Inner = cached(() => <i />, { name: 'Inner', key: () => false });
    const Hit = cached(() => <b />, { name: 'Hit' });
    const Outer = cached(() => h('div', null, <Hit />, <Part />), { name: 'Outer' });
    const events = [];
    const onEvent = ({ name }) => events.push(name) && storage.getStore();
    expectLikeReact(Part, (render) => [render(<Hit />), render(<Outer />), render(<Inner />)], {
      onEvent,
    });
    expect(events.filter((name) => name === 'Hit')).toHaveLength(4);
  });
});

describe.each([{ key: ({ id }) => id }, { keyProps: ['id'] }])('under %j, a write', (options) => {
  class Response {
    status = 200;
  }

  test.each([
    ['to a field', () => ({}), (sink) => (sink.status = 404)],
    ['to an instance', () => new Response(), (sink) => (sink.status = 404)],
    ['to a list', () => ({ modules: [] }), (sink) => sink.modules.push('a.js')],
    ['to a set', () => ({ chunks: new Set() }), (sink) => sink.chunks.add('a.js')],
    ['to a map', () => new Map([['status', 200]]), (sink) => sink.set('status', 404)],
  ])('%s is made on every request', (_title, createSink, write) => {
    const Part = countingPart();
    const Status = ({ sink }) => void write(sink);
    const Page = cached(({ sink }) => h('main', null, <Status sink={sink} />, <Part />), {
      name: 'Page',
      ...options,
    });
    expectLikeReact(Part, (render) => {
      const sink = createSink();
      return [render(<Page id={1} sink={sink} />), sink];
    });
  });

  test('that changed nothing when it was recorded is made too', () => {
    const Missing = cached(({ sink }) => <p>{(sink.status = 404)}</p>, {
      name: 'Missing',
      ...options,
    });
    const { cache } = setUp();
    const [first, second] = [{}, {}];
    server.renderToString(
      [1, 2].map((id) => <Missing key={id} id={id} sink={first} />),
      { cache },
    );
    server.renderToString(<Missing id={2} sink={second} />, { cache });
    expect(second).toEqual({ status: 404 });
  });
});

describe('a style sheet that is provided inside', () => {
  test('gets Emotion’s CSS on every request', () => {
    const Part = countingPart();
    const Red = emotionStyled.b({ color: 'red' });
    const Themed = ({ sheet }) => <CacheProvider value={sheet}>{<Red />}</CacheProvider>;
    const Page = cached(({ sheet }) => h('main', null, <Themed sheet={sheet} />, <Part />), {
      name: 'Page',
      key: () => 1,
    });
    expectLikeReact(Part, (render, n) => {
      const sheet = createEmotionCache({ key: 'shop' });
      // In the first request the rule is in the sheet already, so the component writes nothing.
      const before = n === 1 && <Themed sheet={sheet} />;
      return render(h('div', null, before, <Page sheet={sheet} />));
    });
  });

  test('gets the CSS of styled-components on every request', () => {
    const Part = countingPart();
    const Red = styled.b({ color: 'red' });
    let sheet;
    const Themed = () => <StyleSheetManager sheet={sheet.instance}>{<Red />}</StyleSheetManager>;
    const Page = cached(() => h('main', null, <Themed />, <Part />), { name: 'Page' });
    const { cache } = setUp();
    const request = (render) => {
      sheet = new ServerStyleSheet();
      return render(<Page />, { cache }) + sheet.getStyleTags();
    };
    const expected = request(ReactServer.renderToString);
    expect([1, 2, 3].map(() => request(server.renderToString))).toEqual(Array(3).fill(expected));
  });
});

describe('the names above a component', () => {
  function Form() {
    const [state, send] = React.useActionState(serverAction(), 'empty');
    return <form action={send}>{state}</form>;
  }

  class Frame extends React.Component {
    render = () => h('section', null, 'a', this.props.children);
  }
  const Memo = React.memo(({ children }) => [<hr key="1" />, <div key="2">{children}</div>]);
  const Forward = React.forwardRef(function Inner({ children }, _ref) {
    return <Frame>{children}</Frame>;
  });

  testOnReact19(
    'give an action React’s own key on a miss, on a hit and while profiled',
    async () => {
      const Box = cached(
        ({ children }) =>
          h('div', null, <br />, h(Memo, null, h(Forward, null, <Form />)), children),
        {
          name: 'Box',
          slots: ['children'],
        },
      );
      const page = h('main', null, <Form />, <Box>{<Form />}</Box>);
      const plain = await streamed(ReactServer.renderToPipeableStream, page);
      const keys = Array.from(plain.matchAll(/ACTION_KEY" value="(\w+)/g), ([, key]) => key);
      expect(new Set(keys).size).toBe(3);

      for (const profile of [0, 1]) {
        const { stream, results } = setUp({ profile });
        await stream(page);
        for (const key of keys) {
          const html = await stream(page, { formState: ['thanks', key, '1', 0] });
          expect(html.split('thanks')).toHaveLength(2);
        }
        expect(results()).toEqual(['miss', 'hit', 'hit', 'hit']);
      }
    },
  );

  testOnReact19('are the app’s in the component stack of an error', async () => {
    function Broken() {
      throw new Error('broken');
    }
    const Shelf = () => h('div', null, h(Frame, null, <Broken />));
    const page = h('main', null, h(Suspense, null, h(cached(Shelf, { name: 'Shelf' }))));
    const namesUnder = async (render) => {
      let stack;
      const onError = (_error, info) => void (stack = info.componentStack);
      await streamed(render, page, { cache: setUp().cache, onError });
      return stack.match(/(?<=at )\S+/g);
    };
    const expected = await namesUnder(ReactServer.renderToPipeableStream);
    expect(await namesUnder(server.renderToPipeableStream)).toEqual(expected);
  });
});

testOnReact19From(3)('a ViewTransition numbers its names as if no script were stored', async () => {
  const Post = cached(
    () => h(React.Fragment, null, <script>1</script>, <style>a</style>, <p />, <p />),
    {
      name: 'Post',
    },
  );
  const Data = cached(() => <script>2</script>, { name: 'Data' });
  const page = h(
    'main',
    null,
    h(React.ViewTransition, { name: 'hero' }, <Data />, <Post />, <hr />),
  );
  const { stream, results } = setUp();
  await stream(page);
  expect(await stream(page)).toContain('<hr vt-name="hero_2"');
  expect(results()).toEqual(['miss', 'miss', 'hit', 'hit']);
});
