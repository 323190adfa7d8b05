import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export function bundlesSuite(project) {
  test('the build has no warning about our packages', () => {
    expect(project.buildOutput).not.toMatch(/ssr-cache/);
  });

  test('a page that imports only cached() does not ship CachedFragment', () => {
    const { pages } = JSON.parse(
      readFileSync(join(project.distDir, 'build-manifest.json'), 'utf8'),
    );
    const code = pages['/about']
      .map((file) => readFileSync(join(project.distDir, file), 'utf8'))
      .join();
    expect([code.includes('the title'), code.includes('fragmentProps')]).toEqual([true, false]);
  });

  test('no server code reaches the browser', () => {
    const folder = join(project.distDir, 'static');
    const files = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.js'));
    const code = files.map((name) => readFileSync(join(folder, name), 'utf8')).join('\n');
    expect(code).toContain('the title');
    for (const trace of [
      'async_hooks',
      'ssr-cache.',
      'ssr-cache:',
      'ssr_cache_',
      'renderToReadableStream',
    ]) {
      expect([trace, code.includes(trace)]).toEqual([trace, false]);
    }
  });
}
