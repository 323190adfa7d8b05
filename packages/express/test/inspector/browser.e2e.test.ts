import { useChromium } from '#test/browser';
import { describeWith } from '#test/programs';
import { setTimeout } from 'node:timers/promises';
import { createShop, HOSTILE, visit, visitEverything } from './shop';
import { serving } from './support';

const serve = serving();
const PHONE = { width: 390, height: 664 };

describeWith('chromium')('the inspector in Chromium', () => {
  const openTab = useChromium();

  async function open(query = '') {
    const { app, cache } = createShop({ verify: 1, profile: 1 });
    const origin = await serve(app);
    await visitEverything(origin);
    const { page, problems } = await openTab();
    const requests = [];
    page.on('request', (request) => requests.push(request.url()));
    await page.goto(`${origin}/_cache${query}`);
    return { page, problems, requests, origin, cache };
  }

  test('it is styled, loads nothing else, and shows hostile names as text', async () => {
    const { page, problems, requests } = await open(`?find=${encodeURIComponent(HOSTILE)}`);
    expect(await page.locator('.tiles').evaluate((e) => getComputedStyle(e).display)).toBe('grid');
    expect(await page.getByRole('rowheader').allTextContents()).toContain(HOSTILE);
    expect(await page.locator('.cause').allTextContents()).toContain(`skip-cache: ${HOSTILE}`);
    expect(await page.getByRole('searchbox').inputValue()).toBe(HOSTILE);
    expect(await page.locator('img, script').count()).toBe(0);
    expect([problems, requests.length]).toEqual([[], 1]);
  });

  test.each([
    ['tag', 'product:1', 'hit'],
    ['path', '/products/1', 'hit'],
    ['component', 'Card', 'fwd=uri-miss'],
  ])('its form purges by %s', async (field, value, otherProduct) => {
    const { page, origin } = await open();
    await page.getByLabel(`By ${field}`).fill(value);
    await page.getByRole('button', { name: `Purge ${field}`, exact: true }).click();
    await page.getByText(/Entries removed from this process: [1-9]/).waitFor();
    expect((await visit(origin, '/products/1')).status).toContain('fwd=uri-miss');
    expect((await visit(origin, '/products/2?token=SECRET-query')).status).toContain(otherProduct);
  });

  test('the button beside a stored path purges it, whatever it holds', async () => {
    const { page, origin } = await open();
    await visit(origin, '/products/caf%C3%A9%3F%25');
    await page.goto(`${origin}/_cache?find=caf`);
    await page.getByRole('button', { name: 'Purge /products/caf' }).click();
    await page.getByText('Entries removed from this process: 1.').waitFor();
  });

  test('a double click on Purge says what the first click removed', async () => {
    let posts = 0;
    // The first answer is held back until the second click has been sent.
    const onPurge = async () => {
      for (posts += 1; posts < 2;) await setTimeout(10);
    };
    const origin = await serve(createShop({ onPurge }).app);
    await visit(origin, '/products/1');
    const { page } = await openTab();
    await page.goto(`${origin}/_cache`);
    await page.getByRole('button', { name: 'Purge /products/1' }).evaluate((button) => {
      button.click();
      globalThis.setTimeout(() => button.click(), 300);
    });
    expect(await page.getByRole('status').textContent()).toContain('from this process: 1.');
    expect(posts).toBe(2);
  });

  test('its link leads to the manual, from page to page and back', async () => {
    const { page, problems } = await open();
    await page.getByRole('link', { name: 'Manual', exact: true }).click();
    await page.locator('a[href="?manual=guides/data.md"]').first().click();
    await page.locator('pre', { hasText: 'cachedData(' }).waitFor();
    await page.getByRole('link', { name: 'Back to the figures' }).click();
    await page.getByText('Page hit rate').waitFor();
    expect(problems).toEqual([]);
  });

  test('a form on another origin purges nothing', async () => {
    const { page, origin, cache } = await open();
    const before = cache.stats();
    const form = `<form method="post" action="${origin}/_cache"><button name="component" value="Card">Go`;
    await page.goto(
      await serve((_req, res) => res.setHeader('content-type', 'text/html').end(form)),
    );
    const [response] = await Promise.all([
      page.waitForResponse(`${origin}/_cache`),
      page.click('button'),
    ]);
    expect([response.status(), cache.stats()]).toEqual([403, before]);
  });
});

describeWith('chromium')('the inspector on a phone', () => {
  const openTab = useChromium();

  async function open(viewport = PHONE) {
    const pages = [
      { path: '/products/:id', ttl: '1m' },
      { path: new RegExp(`^/(me|${'long'.repeat(40)})$`), ttl: '1m' },
    ];
    const origin = await serve(createShop({ verify: 1, profile: 1, pages }).app);
    await visitEverything(origin);
    await visit(origin, `/products/${'long'.repeat(60)}`);
    const { page } = await openTab({ viewport });
    await page.goto(`${origin}/_cache`);
    return { page, origin };
  }

  /** What lies beyond the screen's sides, or can be reached only by scrolling sideways. */
  function cutOff(page) {
    return page.evaluate(() =>
      [...document.querySelectorAll('html, body *')]
        .filter((element) => {
          const { left, right } = element.getBoundingClientRect();
          const scrolls = element.scrollWidth > element.clientWidth + 1;
          return left < 0 || right > innerWidth || (scrolls && element.matches('html, section'));
        })
        .map((element) => element.outerHTML.slice(0, 80)),
    );
  }

  async function expectInView(locator) {
    const { y, height } = await locator.boundingBox();
    expect(y).toBeGreaterThanOrEqual(0);
    expect(y + height).toBeLessThanOrEqual(PHONE.height);
  }

  test.each([320, 390, 768, 961, 1280])('nothing is cut off at %d px', async (width) => {
    const { page } = await open({ ...PHONE, width });
    expect(await page.locator('.cause').count()).toBeGreaterThan(3);
    await page.getByLabel('By tag').fill('long'.repeat(60));
    await page.keyboard.press('Enter');
    await page.getByRole('status').waitFor();
    expect(await cutOff(page)).toEqual([]);
  });

  test('Find has a label, and its results and a purge from them are in view', async () => {
    const { page, origin } = await open();
    await page.getByText('Find a path').click();
    await page.keyboard.insertText(` ${origin}/products/1?from=mail `);
    await page.getByRole('button', { name: 'Find' }).click();
    await page.waitForURL(/find=/);
    const button = page.getByRole('button', { name: 'Purge /products/1', exact: true });
    await expectInView(button);

    await button.click();
    await expectInView(page.getByText('Purged path /products/1.'));
    await expectInView(page.getByText('No stored path matches.'));
  });
});

describeWith('chromium').each([true, false])('with the back/forward cache on: %s', (isOn) => {
  const openTab = useChromium({ backForwardCache: isOn });

  // A page that comes back from that cache fires no `load`, and Playwright loses track of it.
  async function openTabWithHistory() {
    const { page } = await openTab({ viewport: PHONE });
    const session = await page.context().newCDPSession(page);
    const evaluate = async (expression) =>
      (await session.send('Runtime.evaluate', { expression, returnByValue: true })).result.value;
    async function back() {
      const { currentIndex, entries } = await session.send('Page.getNavigationHistory');
      const { id, url } = entries[currentIndex - 1];
      await session.send('Page.navigateToHistoryEntry', { entryId: id });
      const hasArrived = `location.href === '${url}' && document.readyState === 'complete'`;
      for (let tries = 0; tries < 400; tries++) {
        if (await evaluate(hasArrived).catch(() => false))
          return evaluate('document.body.innerText');
        await setTimeout(25);
      }
      throw new Error(`Back did not reach ${url}`);
    }
    return { page, evaluate, back };
  }

  async function purged() {
    const { app, cache } = createShop();
    const origin = await serve(app);
    await visit(origin, '/products/1');
    const invalidate = jest.spyOn(cache, 'invalidate');
    const tab = await openTabWithHistory();
    await tab.page.goto(`${origin}/_cache`);
    await tab.page.getByLabel('By path').fill('/products/1');
    await tab.page.keyboard.press('Enter');
    await tab.page.getByText('Purged path /products/1.').waitFor();
    await tab.page.waitForLoadState();
    return { ...tab, origin, invalidate };
  }

  test('an ordinary page shows that the setting holds', async () => {
    const origin = await serve((_req, res) => res.setHeader('content-type', 'text/html').end('Hi'));
    const { page, evaluate, back } = await openTabWithHistory();
    await page.goto(`${origin}/a`);
    await evaluate('window.isKept = true');
    await page.goto(`${origin}/b`);
    await back();
    expect(await evaluate('window.isKept === true')).toBe(isOn);
  });

  test('a reload neither purges nor says so again', async () => {
    const { page, invalidate } = await purged();
    await page.reload();
    expect(await page.getByRole('status').count()).toBe(0);
    expect(invalidate).toHaveBeenCalledTimes(1);
  });

  test.each([
    ['a search', (origin) => `${origin}/_cache?find=1`],
    ['a page of the app', (origin) => `${origin}/products/1`],
    ['another site', (origin) => `${origin.replace('127.0.0.1', 'localhost')}/products/1`],
  ])('nor does Back from %s', async (_title, urlFor) => {
    const { page, origin, back, invalidate } = await purged();
    await page.goto(urlFor(origin));
    const text = await back();
    expect(text).toContain('Stored paths');
    expect(text).not.toContain('Purged');
    expect(invalidate).toHaveBeenCalledTimes(1);
  });
});
