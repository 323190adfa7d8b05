import { useChromium } from '#test/browser';
import { describeWith } from '#test/programs';
import { createShop, HOSTILE, visit, visitEverything } from './shop';
import { serving } from './support';

const serve = serving();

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
