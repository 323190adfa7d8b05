import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { hydrated, useChromium } from '#test/browser';
import { describeWith } from '#test/programs';
import { Project } from './support/project';

jest.setTimeout(240_000);

const project = new Project();
let server;

beforeAll(async () => {
  project.create();
  server = await project.start('http', { NODE_ENV: 'development' });
});
afterAll(() => project.remove());

test('in dev mode nothing is cached, and getCache() still works', async () => {
  await server.get('/about');
  const { entries } = await server.control({ set: { title: 'Cap' } });
  expect(entries).toEqual([]);
  const body = expect.stringContaining('<h1>Cap</h1>');
  expect(await server.get('/about')).toMatchObject({ isHit: false, body });
});

describeWith('chromium')('in a browser', () => {
  const openTab = useChromium();

  test('hot reload shows an edit to a cached component', async () => {
    const { page } = await openTab();
    const connected = page.waitForEvent('console', {
      predicate: (message) => message.text().includes('[HMR] connected'),
      timeout: 120_000,
    });
    await page.goto(server.url('/about'), { timeout: 120_000 });
    await Promise.all([connected, hydrated(page, 'h1')]);

    const file = join(project.dir, 'components', 'basic.jsx');
    writeFileSync(file, readFileSync(file, 'utf8').replace('`Hello ', '`Welcome '));
    await page.getByText('Welcome guest').waitFor({ timeout: 120_000 });
    expect((await server.get('/about')).body).toContain('Welcome guest');
  });
});
