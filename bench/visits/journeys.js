// What the recorded visitors do. Each step waits until its page is there.

const heading = (page, name) => page.getByRole('heading', { level: 1, name }).waitFor();

const open = (path) => async (page) => {
  await page.goto(path);
  await page.locator('.cart[data-cart]').waitFor();
};

const category = (name) => async (page) => {
  await page.locator('nav').getByRole('link', { name, exact: true }).click();
  await heading(page, name);
};

const search = (query) => async (page) => {
  await page.getByRole('searchbox').fill(query);
  await page.keyboard.press('Enter');
  await heading(page, `Results for ${query}`);
};

const product = (position) => async (page) => {
  const link = page.locator('.card h3 a:visible').nth(position);
  const name = await link.textContent();
  await link.click();
  await heading(page, name);
};

async function addToCart(page) {
  const size = Number(await page.locator('.cart[data-cart] output').textContent());
  await page.getByRole('button', { name: 'Add to cart' }).click();
  await page.locator(`.cart output:text-is("${size + 1}")`).waitFor();
}

const reload = (page) => open(page.url())(page);

const JOURNEYS = [
  [open('/'), category('Moss'), product(1), addToCart, search('mug'), product(0), reload],
  [open('/products/4'), product(0), category('Honey'), product(5), addToCart, reload],
  [open('/'), category('All'), product(2), product(1), category('Clay'), product(3)],
  [open('/category/ocean'), product(2), addToCart, search('lamp'), product(1), addToCart, reload],
];

module.exports = { JOURNEYS };
