import { hydrated, useChromium } from '#test/browser';
import { describeWith } from '#test/programs';
import { countHits, useShops } from './support';

jest.setTimeout(90_000);

const cartHolds = (page, size) => page.locator(`.cart output:text-is("${size}")`).waitFor();

describeWith('chromium')('the shop in Chromium', () => {
  const openTab = useChromium();
  const startShop = useShops();

  describe.each([
    ['/', 'ProductCard', '/'],
    ['/products/3', 'ProductDetails', '/products/:id'],
  ])('%s', (path, component, rule) => {
    test.each([
      ['components', component],
      ['pages', rule],
    ])('hydrates with no warning on a miss and on a hit of %s', async (caching, name) => {
      const { origin } = await startShop({ caching });
      for (const isHit of [false, true]) {
        const hitsBefore = await countHits(origin, name);
        const { page, problems } = await openTab();
        await page.goto(origin + path);
        await hydrated(page, '.add-to-cart');
        await page.locator('.add-to-cart').first().click();
        await cartHolds(page, 1);
        expect(problems).toEqual([]);
        expect((await countHits(origin, name)) > hitsBefore).toBe(isHit);
      }
    });
  });

  test('wrong markup would be noticed', async () => {
    const { origin } = await startShop();
    const { page, problems } = await openTab();
    const html = await (await fetch(origin)).text();
    const body = html.replace('class="price"', 'class="wrong"');
    await page.route(`${origin}/`, (route) => route.fulfill({ body, contentType: 'text/html' }));
    await page.goto(origin);
    while (problems.length === 0) await page.waitForTimeout(20);
    expect(problems).toEqual([expect.stringContaining('hydrated')]);
  });

  test('a visitor switches locale and currency, logs in, changes a price and logs out', async () => {
    const { origin } = await startShop();
    const { page, problems } = await openTab();
    const priceIs = (text) => page.locator('.details .price', { hasText: text }).waitFor();
    await page.goto(`${origin}/products/1`);
    await priceIs('$18.00');
    await page.click('button[value=de]');
    await priceIs('18,00 $');
    await page.click('button[value=EUR]');
    await priceIs('16,56 €');

    await page.click('header a[href="/login"]');
    await page.fill('[name=name]', 'Ann');
    await page.click('.login button');
    await page.fill('[name=price]', '100');
    await page.click('.price-form button');
    await priceIs('92,00 €');
    expect(await page.textContent('.user')).toBe('Ann');

    await page.getByRole('button', { name: 'Abmelden' }).click();
    await page.waitForSelector('header a[href="/login"]');
    expect(await page.content()).not.toContain('"Ann"');
    expect(problems).toEqual([]);
  });

  test('the delivery date is left to the browser, and takes clicks', async () => {
    const { origin } = await startShop();
    const { page, problems } = await openTab();
    expect(await (await page.goto(`${origin}/products/2`)).text()).not.toContain('<time');
    const standard = await page.textContent('.delivery time');
    await page.check('.delivery input');
    expect(await page.textContent('.delivery time')).not.toBe(standard);
    expect(problems).toEqual([]);
  });

  test('a page of fragments has unique ids, and takes clicks in each', async () => {
    const { origin } = await startShop();
    const { page, problems } = await openTab();
    await page.goto(`${origin}/picks`);
    await hydrated(page, '.add-to-cart');
    const ids = await page.$$eval('select', (all) => all.map(({ id }) => id));
    expect(new Set(ids).size).toBe(6);

    const cards = page.locator('.card');
    await cards.nth(3).getByLabel('Quantity').selectOption('4');
    await cards.nth(3).getByRole('button').click();
    await cards.nth(0).getByRole('button').click();
    await cartHolds(page, 5);
    expect(problems).toEqual([]);
  });
});
