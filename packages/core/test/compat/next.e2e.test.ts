import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { useChromium } from '#test/browser';
import { describeWith, freePort } from '#test/programs';
import { useProject } from './project';

const next = require.resolve('next/dist/bin/next');
const env = { NODE_ENV: 'production', NEXT_TELEMETRY_DISABLED: '1' };

describeWith('chromium')('a production build of Next', () => {
  const project = useProject('next');
  const openTab = useChromium();
  let child;
  let origin;

  beforeAll(async () => {
    await project.node([next, 'build'], env);
    const port = await freePort();
    origin = `http://127.0.0.1:${port}`;
    const args = [next, 'start', '--hostname', '127.0.0.1', '--port', `${port}`];
    child = spawn(process.execPath, args, {
      cwd: project.dir,
      env: { ...process.env, ...env },
      stdio: 'ignore',
    });
    while (child.exitCode === null && !(await fetch(`${origin}/rsc`).catch(() => false)))
      await sleep(100);
  }, 300_000);

  afterAll(async () => {
    if (child?.kill('SIGKILL')) await once(child, 'exit');
  });

  async function get(path) {
    const response = await fetch(origin + path);
    const [main] = /<main>.*<\/main>/s.exec(await response.text());
    return { main, rendersBefore: Number(response.headers.get('x-card-renders')) };
  }

  test('caches marked elements in the Pages Router', async () => {
    await get('/?title=Hat');
    const hit = await get('/?title=%3Ci%3E');
    expect(hit.main).toBe('<main><p>&lt;i&gt;</p><p>spread</p></main>');
    expect(hit.rendersBefore).toBeGreaterThan(0);
    expect((await get('/?title=Cap')).rendersBefore).toBe(hit.rendersBefore);
  });

  test('just renders them in the App Router', async () => {
    expect((await get('/rsc')).main).toBe('<main><p>server</p><p>client</p></main>');
  });

  test('hydrates, and keeps the marks out of the browser’s DOM', async () => {
    const { page, problems } = await openTab();
    await page.route('**/favicon.ico', (route) => route.fulfill({ status: 204 }));
    await page.goto(`${origin}/?title=Hat`);
    await page.waitForSelector('#late');
    expect(await page.innerHTML('main')).toBe('<p>Hat</p><p>spread</p><p id="late">late</p>');
    expect(problems).toEqual([]);
  });
});
