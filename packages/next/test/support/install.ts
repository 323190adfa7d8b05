import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

// Real copies, because Next bundles a linked package and leaves an installed one to Node.

const root = join(__dirname, '..', '..', '..', '..');

function copy(from, to, names) {
  for (const name of names) cpSync(join(from, name), join(to, name), { recursive: true });
}

export function installPackages(dir) {
  for (const name of ['core', 'next']) {
    const target = join(dir, 'node_modules', '@ssr-cache', name);
    copy(join(root, 'packages', name), target, ['dist', 'package.json']);
  }
}

/** Leaves what an install of the repository's root does, and imports it by that name. */
export function installFromGit(dir) {
  const sources = readdirSync(dir, { recursive: true }).filter((name) => /\.jsx?$/.test(name));
  for (const file of sources.map((name) => join(dir, name))) {
    const code = readFileSync(file, 'utf8');
    writeFileSync(file, code.replace(/@ssr-cache(\/core)?/g, 'ssr-cache'));
  }
  const names = ['package.json', 'packages/core/dist', 'packages/next/dist'];
  copy(root, join(dir, 'node_modules', 'ssr-cache'), names);
}
