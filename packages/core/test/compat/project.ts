import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';

const root = join(__dirname, '..', '..', '..', '..');

/** An app for the enclosing `describe`, with the built `ssr-cache` as an install leaves it. */
export function useProject(fixture) {
  const project = {
    dir: '',
    write(file, text) {
      mkdirSync(dirname(join(project.dir, file)), { recursive: true });
      writeFileSync(join(project.dir, file), text);
    },
    /** Runs Node there, and gives all that it printed. */
    async node(args, env = {}) {
      const options = { cwd: project.dir, env: { ...process.env, ...env }, timeout: 240_000 };
      const { stdout, stderr } = await promisify(execFile)(process.execPath, args, options).catch(
        (error) => Promise.reject(new Error(error.message + error.stdout)),
      );
      return (stdout + stderr).trim();
    },
  };
  beforeAll(() => {
    // Git, Jest and the linters pass by a folder with this prefix.
    project.dir = mkdtempSync(join(__dirname, '.next-project-'));
    cpSync(join(__dirname, 'fixtures', fixture), project.dir, { recursive: true });
    project.write('package.json', '{ "private": true }');
    for (const path of ['package.json', 'packages/core/dist', 'packages/next/dist']) {
      cpSync(join(root, path), join(project.dir, 'node_modules/ssr-cache', path), {
        recursive: true,
      });
    }
  });
  afterAll(() => rmSync(project.dir, { recursive: true, force: true }));
  return project;
}
