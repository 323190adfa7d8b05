import { execFileSync } from 'node:child_process';
import { buildSync } from 'esbuild';
import { hydrated, useChromium } from '#test/browser';
import { describeWith } from '#test/programs';

jest.setTimeout(90_000);

const SERVER = `
  import { renderToString } from 'react-dom/server';
  import { Counter, Nest, Page } from './page';
  const lookalikeText = '_R_5_ :R5:';
  const html = { lookalikeText };
  for (const label of ['twin', 'other', lookalikeText]) {
    html[label] = renderToString(<Counter label={label} />);
  }
  html.prefixed = renderToString(<Counter label="prefixed" />, { identifierPrefix: 'cdn-' });
  html.nest = renderToString(<Nest inner={html.twin} />);
  console.log(JSON.stringify({ html, markup: renderToString(<Page html={html} />) }));`;

const BROWSER = `
  import { hydrateRoot } from 'react-dom/client';
  import { Page } from './page';
  globalThis.root = hydrateRoot(document.getElementById('root'), <Page html={globalThis.html} />);`;

function bundle(contents, platform, major) {
  const { outputFiles } = buildSync({
    stdin: { contents, loader: 'tsx', resolveDir: __dirname },
    alias: major === 18 ? { react: 'react-18', 'react-dom': 'react-dom-18' } : {},
    define: { 'process.env.NODE_ENV': '"development"' },
    bundle: true,
    jsx: 'automatic',
    write: false,
    platform,
  });
  return outputFiles[0].text;
}

describeWith('chromium')('ClientOnly and CachedFragment, in StrictMode', () => {
  const openTab = useChromium();

  describe.each([18, 19])('React %i', (major) => {
    const COUNTERS = 8;
    let rendered, script, page, problems;
    const update = (change) => page.evaluate((value) => globalThis.update(value), change);
    const mounted = (count) => page.waitForFunction((n) => globalThis.log.mounted === n, count);

    async function clickCounts(selector, expected = 1) {
      await page.click(`${selector} label`);
      expect(await page.textContent(`${selector} button`)).toBe(String(expected));
    }

    beforeAll(() => {
      const input = bundle(SERVER, 'node', major);
      rendered = JSON.parse(execFileSync(process.execPath, { input, encoding: 'utf8' }));
      script = bundle(BROWSER, 'browser', major);
    });
    beforeEach(async () => {
      ({ page, problems } = await openTab());
      await page.setContent(`<div id="root">${rendered.markup}</div>`);
      await page.evaluate((html) => {
        Object.assign(globalThis, { html, served: [...document.querySelectorAll('button')] });
      }, rendered.html);
      await page.addScriptTag({ content: script });
      await mounted(COUNTERS);
    });
    afterEach(() => expect(problems).toEqual([]));

    test('ClientOnly shows its fallback on the server, and its children afterwards', async () => {
      expect(rendered.markup).toContain('<section id="client"><i>Not yet</i></section>');
      await clickCounts('#client');
    });

    test('ClientOnly shows no fallback when it mounts after hydration', async () => {
      const before = await page.evaluate('log.fallbacks');
      await update({ isLateShown: true });
      await page.getByText('late').waitFor();
      expect(await page.evaluate('log.fallbacks')).toBe(before);
    });

    test('fragments keep the served elements, and each label finds its own button', async () => {
      expect(await page.evaluate('served.every((element) => element.isConnected)')).toBe(true);
      const ids = await page.$$eval('button', (all) => all.map(({ id }) => id));
      expect(new Set(ids).size).toBe(COUNTERS);
      for (const where of ['#twin', '#changing', '#prefixed', '#nest div div div']) {
        await clickCounts(where);
      }
    });

    test('text that looks like an id stays as it is', () => {
      expect(rendered.markup).toContain('>_R_5_ :R5:</label>');
    });

    test('new props keep the state, and new HTML starts afresh', async () => {
      await clickCounts('#changing');
      await update({ label: 'renamed' });
      await page.getByText('renamed').waitFor();
      await clickCounts('#changing', 2);

      await update({ label: 'other', fragment: 'other' });
      await page.getByText('other', { exact: true }).waitFor();
      await hydrated(page, 'button');
      await clickCounts('#changing');
      await mounted(COUNTERS);
    });

    test('a fragment unmounts, mounts again, and ends with the page', async () => {
      await update({ isShown: false });
      await mounted(COUNTERS - 1);
      await update({ isShown: true });
      await mounted(COUNTERS);
      await clickCounts('#changing');
      await page.evaluate('root.unmount()');
      await mounted(0);
    });

    if (major === 19) {
      test('a fragment comes back from a hidden Activity', async () => {
        await update({ mode: 'hidden' });
        await mounted(COUNTERS - 1);
        await update({ mode: 'visible' });
        await mounted(COUNTERS);
        await clickCounts('#twin');
      });
    }
  });
});
