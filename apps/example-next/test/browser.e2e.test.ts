import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { hydrated, useChromium } from '#test/browser';
import { describeWith } from '#test/programs';

jest.setTimeout(120_000);

const cwd = join(__dirname, '..');
const env = { ...process.env, NODE_ENV: 'production', NEXT_TELEMETRY_DISABLED: '1' };
const isHit = (response) => /\bhit\b/.test(response.headers()['cache-status'] ?? '');

describeWith('chromium')('the Next shop in Chromium, on a production build', () => {
  const openTab = useChromium();
  const children = [];
  let origin, uncachedOrigin;

  function start(caching) {
    const settings = { PORT: '0', HOST: '', REDIS_URL: '', CACHING: caching };
    const child = spawn(process.execPath, ['start.js'], {
      cwd,
      env: { ...env, ...settings },
    });
    children.push(child);
    return new Promise((resolve, reject) => {
      let output = '';
      child.stderr.on('data', (text) => (output += text));
      child.once('exit', () => reject(new Error(output)));
      child.stdout.on('data', (text) => {
        const url = /The shop is at (\S+)/.exec(text)?.[1];
        if (url) resolve(url);
      });
    });
  }

  async function open(path, user) {
    const { page, problems } = await openTab();
    if (user) {
      await page.request.post(`${origin}/login`, { form: { name: user }, maxRedirects: 0 });
      // As on a later visit. Right after a form, this cookie would send them past the cache.
      await page.context().clearCookies({ name: 'ssr-cache-wrote' });
    }
    const response = await page.goto(origin + path);
    await hydrated(page, '.add-to-cart');
    return { page, problems, response };
  }

  /** Clicks a link, and gives the answer that the router fetched for it. */
  async function navigate(page, href) {
    await page.evaluate('window.isSameDocument = true');
    const answer = page.waitForResponse((response) => {
      const isPrefetch = 'next-router-prefetch' in response.request().headers();
      const path = new URL(response.url()).pathname.replace(/\.json$/, '');
      return !isPrefetch && path.endsWith(href === '/' ? '/index' : href);
    });
    await page.locator(`a[href="${href}"]`).first().click();
    await page.waitForURL(origin + href);
    expect(await page.evaluate('window.isSameDocument')).toBe(true);
    return answer;
  }

  beforeAll(async () => {
    await promisify(execFile)('npm', ['run', 'build'], { cwd, env });
    [origin, uncachedOrigin] = await Promise.all([start('pages'), start('off')]);
  }, 600_000);
  afterAll(() => Promise.all(children.map((child) => child.kill() && once(child, 'exit'))));

  test.each(['/', '/products/3', '/picks'])('%s hydrates on a miss and a hit', async (path) => {
    for (const expected of [false, true]) {
      const { page, problems, response } = await open(`${path}?hydration`);
      await page.locator('.add-to-cart').first().click();
      await page.locator('.cart output:text-is("1")').waitFor();
      expect([isHit(response), problems]).toEqual([expected, []]);
    }
  });

  // A production build of React does not report attributes that differ.
  test.each(['/', '/products/15'])('%s has the bytes that it has with no cache', async (path) => {
    await fetch(`${origin}/?warm`);
    const read = async (from) => (await fetch(`${from}${path}?bytes`)).text();
    expect(await read(origin)).toBe(await read(uncachedOrigin));
    const metrics = await (await fetch(`${origin}/api/metrics`)).text();
    expect(metrics).toMatch(/name="ProductCard",result="hit"\} [1-9]/);
  });

  test.each([
    ['Pages Router', '/products/1', '/products/13', 'Fjord Mug'],
    ['App Router', '/picks', '/picks/moss', 'Moss'],
  ])('the %s navigates between cached pages', async (_, from, to, heading) => {
    for (const expected of [false, true]) {
      const { page, problems } = await open(from);
      const answer = await navigate(page, to);
      await page.getByRole('heading', { level: 1, name: heading }).waitFor();
      expect([isHit(answer), problems]).toEqual([expected, []]);
    }
  });

  test.each([
    ['/products/2', '/'],
    ['/picks', '/picks/clay'],
  ])('two users never see each other on %s, nor after a navigation', async (from, to) => {
    const tabs = { Annabel: await open(from, 'Annabel'), Robert: await open(from, 'Robert') };
    for (const expected of [false, true]) {
      for (const [user, { page }] of Object.entries(tabs)) {
        const html = await page.goto(origin + from);
        expect(isHit(html)).toBe(true);
        expect(await html.text()).not.toContain(user === 'Robert' ? 'Annabel' : 'Robert');
        await hydrated(page, '.add-to-cart');
        expect(isHit(await navigate(page, to))).toBe(expected);
        expect(await page.textContent('.user')).toBe(user);
      }
    }
    const guest = await open(from);
    expect(await guest.page.content()).not.toMatch(/Annabel|Robert/);
  });

  test('the proxy turns a guest away from a page that is stored, and the login leads back', async () => {
    const { page } = await open('/members', 'Annabel');
    expect(isHit(await page.reload())).toBe(true);
    await page.context().clearCookies();
    await page.reload();
    await page.fill('[name=name]', 'Robert');
    await page.click('.login button');
    await page.locator('.user:text-is("Robert")').waitFor();
    expect([new URL(page.url()).pathname, await page.title()]).toEqual(['/members', 'Shop · Kiln']);
  });

  test('the inspector shows the rules and Next’s caches, purges, and is not for others', async () => {
    const { page } = await open('/isr');
    await page.goto(`${origin}/_cache`);
    const names = await page.getByRole('rowheader').allTextContents();
    expect(names).toEqual(expect.arrayContaining(['/products/:id', 'next-isr']));
    await page.getByLabel('By component').fill('ProductDetails');
    await page.getByRole('button', { name: 'Purge component', exact: true }).click();
    await page.getByRole('status').waitFor();
    const headers = { 'x-forwarded-for': '203.0.113.9' };
    expect((await fetch(`${origin}/_cache`, { headers })).status).toBe(403);
  });

  test('a price change reaches HTML, data and RSC payloads', async () => {
    const visit = async () => {
      const pages = await open('/products/16');
      await navigate(pages.page, '/products/4');
      await pages.page.getByRole('heading', { level: 1, name: 'Alba Teapot' }).waitFor();
      const app = await open('/picks');
      const onPicks = await app.page.textContent('.card .price');
      await navigate(app.page, '/picks/honey');
      await app.page.getByRole('heading', { level: 1, name: 'Honey' }).waitFor();
      const onGlaze = await app.page.textContent('.card .price');
      return [await pages.page.textContent('.details .price'), onPicks, onGlaze];
    };
    expect(await visit()).toEqual(['$58.00', '$58.00', '$58.00']);

    const { page } = await open('/products/4', 'Annabel');
    await page.fill('[name=price]', '12.5');
    await page.click('.price-form button');
    await page.locator('.details .price:text-is("$12.50")').waitFor();
    expect(await visit()).toEqual(['$12.50', '$12.50', '$12.50']);
  });
});
