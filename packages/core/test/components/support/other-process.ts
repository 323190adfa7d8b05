import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { bundle } from '../../../../../test/libraries/bundle';

/** Runs a program of `test/libraries` under this project's React: with the cache, and as the oracle. */
export async function runWithOracle(program, ...args) {
  const folder = mkdtempSync(join(tmpdir(), 'ssr-cache-'));
  try {
    const options = { major: globalThis.REACT_MAJOR, mode: globalThis.REACT_BUILD };
    const file = await bundle(program, join(folder, 'program.js'), options);
    const run = async (side) => {
      const limits = { maxBuffer: 2 ** 30 };
      const { stdout } = await promisify(execFile)(process.execPath, [file, side, ...args], limits);
      return JSON.parse(stdout);
    };
    const [ours, oracle] = await Promise.all([run('cached'), run('plain')]);
    return { ours, oracle };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Jest's diff of two long lines shows nothing, so this shows where they part. */
export function expectSamePages(ours, oracle, label = '') {
  expect(ours.length).toBe(oracle.length);
  ours.forEach((page, index) => {
    if (page === oracle[index]) return;
    let at = 0;
    while (page[at] === oracle[index][at]) at += 1;
    const excerpt = (text) =>
      `${label} page ${index}: ${text.slice(Math.max(0, at - 150), at + 150)}`;
    expect(excerpt(page)).toBe(excerpt(oracle[index]));
  });
}
