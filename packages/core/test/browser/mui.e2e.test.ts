import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { useChromium } from '#test/browser';
import { describeWith } from '#test/programs';
import { bundle } from '../../../../test/libraries/bundle';

jest.setTimeout(120_000);

describeWith('chromium')('a warm page of MUI cards under deep', () => {
  const openTab = useChromium();
  let folder, server, browser;

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'ssr-cache-'));
    // Only React's development build warns of an attribute that differs.
    const options = { mode: 'development' };
    server = await bundle('mui-server.js', join(folder, 'server.js'), options);
    const forBrowser = { ...options, platform: 'browser' };
    browser = await bundle('mui-browser.jsx', join(folder, 'browser.js'), forBrowser);
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  test.each(['emotionExtracted', 'emotionInline'])(
    'hydrates with no warning: %s',
    async (styles) => {
      const output = execFileSync(process.execPath, [server, 'cached', styles], {
        encoding: 'utf8',
      });
      const { html, visitor, events } = JSON.parse(output).result;
      expect(events).toEqual(['hit', 'hit', 'hit', 'hit']);

      const { page, problems } = await openTab();
      await page.route('**/*', (route) =>
        route.fulfill({ contentType: 'text/html', body: `<!doctype html><body>${html}` }),
      );
      await page.goto('http://127.0.0.1/');
      const button = page.locator('.MuiButton-contained').first();
      const colour = await button.evaluate((element) => getComputedStyle(element).backgroundColor);
      expect(colour).toBe('rgb(29, 78, 216)');

      await page.evaluate((who) => (globalThis.visitor = who), visitor);
      await page.addScriptTag({ path: browser });
      await page.waitForFunction(() => globalThis.isHydrated);
      await page.locator('.MuiIconButton-root').first().hover();
      expect(await page.getByRole('tooltip').textContent()).toContain(visitor.products[0].name);
      expect(problems).toEqual([]);
    },
  );
});
