import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isInstalled } from './is-installed';

const INSTALLED = { 'node_modules/a': { version: '1.0.0' } };

let folder: string;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'ssr-cache-'));
  mkdirSync(join(folder, 'node_modules'));
});
afterEach(() => rmSync(folder, { recursive: true }));

function write(file: string, packages: object): void {
  writeFileSync(join(folder, file), JSON.stringify({ packages }));
}

test.each([
  ['is unchanged', INSTALLED, true],
  ['has an optional package more', { ...INSTALLED, 'node_modules/b': { optional: true } }, true],
  ['has a package more', { ...INSTALLED, 'node_modules/b': { version: '1.0.0' } }, false],
  ['has another version', { 'node_modules/a': { version: '2.0.0' } }, false],
  ['has a package less', {}, false],
])('a lockfile that %s', (_title, packages, expected) => {
  write('node_modules/.package-lock.json', INSTALLED);
  write('package-lock.json', { '': { name: 'app' }, ...packages });
  expect(isInstalled(folder)).toBe(expected);
});

test('an install that was cut short does not count', () => {
  write('package-lock.json', INSTALLED);
  expect(isInstalled(folder)).toBe(false);
});
