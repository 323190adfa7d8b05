import { lazy, Suspense, use } from 'react';
import { browser } from 'react-dom';
import * as reactServer from 'react-dom/server';
import * as ourServer from '@ssr-cache/core/server';
import { startSite, until } from '../../pages/support';

const Good = () => <p>good</p>;
const Broken = () => {
  throw new Error('broken');
};
const later = (Component) =>
  lazy(() => new Promise((resolve) => setTimeout(resolve, 5, { default: Component })));
const never = () => lazy(() => new Promise(() => {}));
const page = (Content) => (
  <main>
    <Suspense fallback="loading">
      <Content />
    </Suspense>
  </main>
);

describe.each([
  [`React's own functions`, reactServer],
  ['ours', ourServer],
])('with %s', (_name, server) => {
  function stream(res, Content, afterShell = (_stream) => {}) {
    const rendering = server.renderToPipeableStream(page(Content), {
      onError() {},
      onShellReady() {
        rendering.pipe(res.setHeader('Content-Type', 'text/html'));
        afterShell(rendering);
      },
    });
  }

  test.each([
    ['an error before the shell is sent', 'render-error', (res) => stream(res, Broken)],
    ['an error after the shell is sent', 'render-error', (res) => stream(res, later(Broken))],
    [
      'an abort',
      'render-error',
      (res) => stream(res, never(), ({ abort }) => setTimeout(abort, 5)),
    ],
    [
      'an error in renderToString',
      'render-error',
      (res) => res.end(server.renderToString(page(Broken))),
    ],
    [
      'an end before the boundary',
      'truncated',
      (res) => stream(res, never(), () => void endAfterShell(res)),
    ],
  ])('a page with %s is served and not stored', async (_case, reason, fail) => {
    const site = await startSite((_req, res, render) =>
      render === 1 ? fail(res) : stream(res, later(Good)),
    );
    expect(await site.get()).toMatchObject({
      status: 200,
      text: expect.stringContaining('loading'),
    });
    expect(site.reasons()).toEqual([expect.stringContaining(reason)]);

    const [miss, hit] = [await site.get(), await site.get()];
    expect(miss.text).toContain('<p>good</p>');
    expect([miss.outcome, hit.outcome, hit.text]).toEqual(['miss', 'hit', miss.text]);
  });

  // Development builds add a message, which makes it look like an error.
  if (browser && REACT_BUILD === 'production') {
    const BrowserOnly = () => use(browser());
    test.each([
      ['before', BrowserOnly],
      ['after', later(BrowserOnly)],
    ])('a component that asks for the browser %s the shell is no error', async (_when, Content) => {
      const site = await startSite((_req, res) => stream(res, Content));
      const { text } = await site.get();
      expect(text).toMatch(/<!--\$!-->|\$RX\(/);
      expect(await site.see()).toBe(`hit: ${text}`);
    });
  }
});

async function endAfterShell(res) {
  await until(() => res.headersSent);
  res.end();
}
