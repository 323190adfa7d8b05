// What a visitor does besides following links: Back, a phone, a strict browser.
import { hydrated, useChromium } from '#test/browser';
import { describeWith } from '#test/programs';
import { useShops } from './support';

jest.setTimeout(90_000);

const cartHolds = (page, size) => page.locator(`.cart output:text-is("${size}")`).waitFor();

/** Runs in the page. */
function findLayoutFaults() {
  const { scrollWidth, clientWidth } = document.documentElement;
  const cart = document.querySelector('.cart').getBoundingClientRect();
  const covered = [...document.querySelectorAll('a, button, input')].filter((control) => {
    const { left, right, top, bottom } = control.getBoundingClientRect();
    return left < cart.right && right > cart.left && top < cart.bottom && bottom > cart.top;
  });
  const faults = covered.map((control) => `the cart covers ${control.textContent}`);
  return scrollWidth > clientWidth ? [...faults, 'it scrolls sideways'] : faults;
}

describeWith('chromium')('the shop in Chromium', () => {
  const startShop = useShops();

  describe.each([true, false])('with the back/forward cache: %s', (backForwardCache) => {
    const openTab = useChromium({ backForwardCache });

    async function open(path, options = {}) {
      const { origin } = await startShop();
      const { page, problems } = await openTab(options);
      await page.goto(origin + path);
      await hydrated(page, '.cart');
      return { page, problems, origin };
    }

    async function logIn(page, name) {
      await page.click('header a[href="/login"]');
      await page.fill('[name=name]', name);
      await page.click('.login button');
      await page.locator(`.user:text-is("${name}")`).waitFor();
      await hydrated(page, '.cart');
    }

    async function leave(page) {
      await page.click('nav a[href="/picks"]');
      await page.waitForURL('**/picks');
      await hydrated(page, '.add-to-cart');
    }

    /** A page that comes from the back/forward cache has no `load` to wait for. */
    async function goBackTo(page, path) {
      // A page that is being replaced cannot answer. Ask again, or we would go back once too often.
      const shows = (tries = 50) =>
        page
          .evaluate(() => location.pathname)
          .catch(() => (tries > 0 ? page.waitForTimeout(100).then(() => shows(tries - 1)) : ''));
      for (let left = 10; left > 0 && (await shows()) !== path; left--) {
        await page.goBack({ waitUntil: 'commit' }).catch(() => {});
      }
      expect(await shows()).toBe(path);
    }

    test('Back shows the present user, language and cart', async () => {
      const { page } = await open('/products/1');
      await logIn(page, 'Ann');
      expect(new URL(page.url()).pathname).toBe('/products/1');
      await leave(page);
      await page.getByRole('button', { name: 'Log out' }).click();
      await logIn(page, 'Bob');
      await page.locator('.add-to-cart').first().click();
      await page.click('button[value=de]');
      await page.getByRole('button', { name: 'Abmelden' }).waitFor();

      await goBackTo(page, '/products/1');
      await page.locator('.user:text-is("Bob")').waitFor();
      await page.getByRole('heading', { level: 1, name: 'Alba Becher' }).waitFor();
      await cartHolds(page, 1);
    });

    /** Waits for the reload that follows a return from the back/forward cache. */
    async function expectValue(page, field, value) {
      await page.waitForFunction(() => !globalThis.wasLeft && document.readyState === 'complete');
      await hydrated(page, '.cart');
      expect(await page.inputValue(`[name=${field}]`)).toBe(value);
    }
    const markAsLeft = (page) => page.evaluate(() => (globalThis.wasLeft = true));

    test('Back does not show the name of whoever logged in last', async () => {
      const { page } = await open('/login');
      await page.fill('[name=name]', 'Ann');
      await markAsLeft(page);
      await page.click('.login button');
      await page.getByRole('button', { name: 'Log out' }).click();
      await page.waitForSelector('header a[href="/login"]');
      await goBackTo(page, '/login');
      await expectValue(page, 'name', '');
    });

    test('Back shows the present price in its field', async () => {
      const { page } = await open('/products/9');
      await logIn(page, 'Ann');
      await page.fill('[name=price]', '1');
      await markAsLeft(page);
      await leave(page);
      await goBackTo(page, '/products/9');
      await expectValue(page, 'price', '145');
    });

    test('after Back, Add adds what the quantity box shows', async () => {
      const { page } = await open('/products/1');
      await page.getByLabel('Quantity').selectOption('4');
      await leave(page);
      await goBackTo(page, '/products/1');
      await page.reload();
      await hydrated(page, '.add-to-cart');
      // As the browser does it: with no event.
      await page.getByLabel('Quantity').evaluate((box) => (box.value = '4'));
      await page.locator('.details .add-to-cart').click();
      await cartHolds(page, 4);
    });
  });

  describe('otherwise', () => {
    const openTab = useChromium();

    test('the cart works where storage is blocked', async () => {
      const { origin } = await startShop();
      const { page, problems } = await openTab();
      await page.addInitScript(() => {
        const get = () => {
          throw new DOMException('Access is denied.', 'SecurityError');
        };
        Object.defineProperty(globalThis, 'localStorage', { get });
      });
      await page.goto(origin);
      await hydrated(page, '.add-to-cart');
      await page.locator('.add-to-cart').first().click();
      await cartHolds(page, 1);
      expect(problems).toEqual([]);
    });

    test('on a phone, the cart is in view after Add', async () => {
      const { origin } = await startShop();
      const { page } = await openTab({ viewport: { width: 390, height: 800 } });
      await page.goto(origin);
      await hydrated(page, '.add-to-cart');
      await page.locator('.add-to-cart').nth(20).click();
      await cartHolds(page, 1);
      const { x, y, width } = await page.locator('.cart output').boundingBox();
      expect(await page.evaluate(() => scrollY)).toBeGreaterThan(800);
      expect([y > 0 && y < 800, x > 0 && x + width < 390]).toEqual([true, true]);
    });

    test.each(['/products/1', '/picks'])('on %s, Add does not wait for React', async (path) => {
      const { origin } = await startShop();
      const { page, problems } = await openTab();
      let sendScript;
      const held = new Promise((resolve) => (sendScript = resolve));
      await page.route('**/assets/*.js', (route) => held.then(() => route.continue()));
      await page.goto(origin + path, { waitUntil: 'commit' });
      await page.getByLabel('Quantity').first().selectOption('3');
      await page.locator('.order .add-to-cart').first().click();
      await cartHolds(page, 3);

      sendScript();
      await hydrated(page, '.add-to-cart');
      await page.locator('.order .add-to-cart').first().click();
      await cartHolds(page, 6);
      expect(problems).toEqual([]);
    });

    test.each(['en', 'de', 'fr'])('at 360 px in %s, all is in reach', async (locale) => {
      const { origin } = await startShop();
      const { page } = await openTab({ viewport: { width: 360, height: 740 } });
      await page.request.post(`${origin}/preferences`, { form: { locale } });
      for (const name of [undefined, 'W'.repeat(40)]) {
        if (name) await page.request.post(`${origin}/login`, { form: { name } });
        for (const path of ['/', '/products/3', '/picks', '/login', '/none']) {
          await page.goto(origin + path);
          expect([path, await page.evaluate(findLayoutFaults)]).toEqual([path, []]);
        }
      }
    });

    test('a name of spaces gets a message', async () => {
      const { origin } = await startShop();
      const { page } = await openTab();
      await page.goto(`${origin}/login`);
      await page.fill('[name=name]', '   ');
      await page.click('.login button');
      expect(await page.getAttribute('[name=name]:invalid:focus', 'title')).toContain('spaces');
      await page.fill('[name=name]', '\u200b');
      await page.click('.login button');
      await page.getByText('more than spaces').waitFor();
    });

    test.each(['/products/4/', '/no.such'])('on %s, forms come back there', async (path) => {
      const { origin } = await startShop();
      const { page } = await openTab();
      await page.goto(origin + path);
      await page.click('button[value=de]');
      await page.locator('header').getByRole('link', { name: 'Anmelden' }).click();
      await page.click('button[value=fr]');
      await page.getByLabel('Votre nom').fill('Ann');
      await page.click('.login button');
      await page.waitForSelector('.user');
      expect(page.url()).toBe(origin + path);
    });

    test('a price change that is refused says why, and leads back through the login', async () => {
      const { origin } = await startShop();
      const { page } = await openTab();
      await page.request.post(`${origin}/login`, { form: { name: 'Ann' } });
      await page.goto(`${origin}/products/2`);
      await page.context().clearCookies();
      await page.click('.price-form button');
      await page.getByText('Log in to change this price').waitFor();
      await page.getByRole('link', { name: 'Log in' }).click();
      await page.click('button[value=fr]');
      await page.getByLabel('Votre nom').fill('Ann');
      await page.click('.login button');
      await page.waitForURL(`${origin}/products/2`);
    });

    test('each page has a title of its own', async () => {
      const { origin } = await startShop();
      const paths = ['/', '/products/1', '/products/2', '/picks', '/login', '/none'];
      const pages = await Promise.all(
        paths.map(async (path) => (await fetch(origin + path)).text()),
      );
      expect(new Set(pages.map((html) => /<title>(.*?)</.exec(html)[1])).size).toBe(paths.length);
    });
  });
});
