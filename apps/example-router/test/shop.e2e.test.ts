import { execFileSync } from 'node:child_process';
import { hydrated, useChromium } from '#test/browser';
import { describeWith } from '#test/programs';
import { isPageHit, nonceOf, startShop, withoutNonce } from './shop.cjs';

const PATHS = ['/', '/products/3', '/products/3.data', '/products/99', '/login'];
/** Enough to record all cards, and to end their probation. */
const WARM_UP_VIEWS = 20;

let plain, components, pages;

const allShops = () => [plain, components, pages];

/** Someone new, in every shop. It gives a function that makes one request of each. */
async function newVisitor(name?: string) {
  const cookies = await Promise.all(allShops().map((shop) => name && shop.logIn(name)));
  return (path, form?) =>
    Promise.all(allShops().map((shop, index) => shop.visit(path, cookies[index], form)));
}

function expectEqual([expected, ...others]) {
  for (const answer of others) expect(withoutNonce(answer)).toEqual(withoutNonce(expected));
}

// The first run also installs, which may compile SQLite.
beforeAll(async () => {
  execFileSync(process.execPath, [require.resolve('../../../scripts/router-shop.js'), 'build']);
  plain = await startShop('off');
  components = await startShop('components');
  pages = await startShop('personal');
  for (let view = 0; view < WARM_UP_VIEWS; view++) {
    const visit = await newVisitor(`Member ${view}`);
    expectEqual(await visit('/'));
  }
}, 600_000);

afterAll(() => allShops().forEach((shop) => shop?.stop()));

test.each(PATHS)('%s is the uncached page, for a guest and two members', async (path) => {
  const visitors = [await newVisitor(), await newVisitor('Ada'), await newVisitor('Grace')];
  for (const visit of [...visitors, ...visitors]) expectEqual(await visit(path));
});

test("a member's first view is made from cached data and components", async () => {
  const visit = await newVisitor('Edsger');
  const counts = () => Promise.all([pages.hits('data'), pages.hits('component')]);
  const [dataBefore, componentsBefore] = await counts();
  const [, , answer] = await visit('/');
  expect(isPageHit(answer)).toBe(false);
  expect(answer.body).toContain('>Edsger<');
  // 48 cards, the bar and its button.
  expect(await counts()).toEqual([dataBefore + 1, componentsBefore + 50]);
});

test.each([undefined, 'Barbara'])('a second view is a hit with a new nonce: %s', async (name) => {
  const visit = await newVisitor(name);
  const [, , first] = await visit('/');
  const [, , second] = await visit('/');
  expect(isPageHit(second)).toBe(true);
  expect(nonceOf(second)).not.toBe(nonceOf(first));
});

describeWith('chromium')('in a browser', () => {
  const openTab = useChromium();

  test('a warm page hydrates within its policy, and its links and forms work', async () => {
    const { page, problems } = await openTab();
    await page.exposeFunction('report', (violation) => problems.push(violation));
    await page.addInitScript(
      `addEventListener('securitypolicyviolation', (event) => report(event.violatedDirective))`,
    );
    await pages.visit('/');
    const response = await page.goto(pages.origin);
    expect(response.headers()['cache-status']).toBe('ssr-cache; hit');
    await hydrated(page, 'article a, header a');
    const radius = await page.$eval('article', (card) => getComputedStyle(card).borderRadius);
    expect(radius).toBe('8px');

    await page.getByRole('link', { name: 'Log in' }).click();
    await page.getByLabel('Your name').fill('Alan');
    await page.getByRole('button', { name: 'Log in' }).click();
    await page.getByRole('button', { name: 'Log out' }).waitFor();
    await page.reload();
    await hydrated(page, 'article a, header button');
    await page.getByRole('link', { name: 'Alba Vase' }).click();
    await page.getByRole('button', { name: 'Change price' }).waitFor();
    await page.getByRole('button', { name: 'Log out' }).click();
    await page.getByRole('link', { name: 'Log in' }).waitFor();
    expect(problems).toEqual([]);
  });

  test('a page that was rendered for others, and is filled in for this member, hydrates', async () => {
    const { page, problems } = await openTab();
    for (let number = 30; number < 46; number++) {
      const visit = await newVisitor(`Member ${number}`);
      for (const path of ['/', '/products/7']) await visit(path);
    }
    const [name, value] = (await pages.logIn('Member 77')).split('=');
    await page.context().addCookies([{ name, value, url: pages.origin }]);
    await page.goto(pages.origin);
    const response = await page.goto(`${pages.origin}/products/7`);
    expect(response.headers()['cache-status']).toBe('ssr-cache; hit');
    await hydrated(page, 'header button');
    await page.getByText('Member 77').waitFor();
    expect(problems).toEqual([]);
  });
});

test("a member's price change shows on each page that has it, and a guest's does not", async () => {
  const [guest, member] = [await newVisitor(), await newVisitor('Ada')];
  const paths = ['/', '/products/5', '/products/6'];
  for (const path of paths) await guest(path);
  await member('/products/5', { price: '777.25' });
  await guest('/products/5', { price: '1' });
  for (const path of ['/', '/products/5']) {
    const answers = await guest(path);
    expectEqual(answers);
    expect(answers[2].body).toContain('$777.25');
  }
  const [, , other] = await guest('/products/6');
  expect(isPageHit(other)).toBe(true);
});
