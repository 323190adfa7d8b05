import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { COMPONENT_REASONS, HOLES } from '../../src/inspector/words/components';
import { PAGE_REASONS } from '../../src/inspector/words/pages';

const PACKAGES = join(__dirname, '../../..');

function sourceOf(folder) {
  const root = join(PACKAGES, folder);
  const files = readdirSync(root, { recursive: true }).filter((file) => file.endsWith('.ts'));
  return files.map((file) => readFileSync(join(root, file), 'utf8')).join('\n');
}

/** The ways in which the layers spell out a code. One that a helper returns is not found. */
const CODE =
  /(?:\b(?:code|refusal|bypass\w*): |\b(?:bypass|refuse|abandon|miss)\((?:[\w.]+, )*)'([a-z-]+)'/g;

test.each([
  [['core/src/pages', 'core/src/request', 'next/src'], PAGE_REASONS],
  [['core/src/components'], COMPONENT_REASONS],
])('each reason in %j has its words', (folders, words) => {
  const codes = [...folders.map(sourceOf).join().matchAll(CODE)].map(([, code]) => code);
  expect(codes.length).toBeGreaterThan(10);
  expect(codes.filter((code) => !(code in words))).toEqual([]);
});

test('each cause of a hole has its words', () => {
  const source = readFileSync(join(PACKAGES, 'core/src/components/hole.ts'), 'utf8');
  const causes = [...source.matchAll(/\| '([a-z-]+)'/g)].map(([, cause]) => cause);
  expect(Object.keys(HOLES).sort()).toEqual(causes.sort());
});
