// A bare client comes with no `version`, and one build's markup must never reach another's pages.
import { createHash, randomUUID } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { processWide } from '../../util/process-wide';
import { warnOnce } from '../../util/warn';

const LOCKFILES = ['package-lock.json', 'yarn.lock', 'pnpm-lock.yaml', 'bun.lock'];
const IN_DEPENDENCY = /[/\\]node_modules[/\\]/;
const CODE_FILE = /\.([cm]?[jt]sx?|json)$/;
const MOST_SEARCHED = 20_000;

/** The nearest of `names` in `directory` or above it. */
function findUp(directory: string, names: readonly string[]): string | undefined {
  const found = names.map((name) => join(directory, name)).find((path) => existsSync(path));
  const parent = dirname(directory);
  return found ?? (parent === directory ? undefined : findUp(parent, names));
}

function codeFilesUnder(root: string): string[] {
  const directories = [root];
  const files: string[] = [];
  let searched = 0;
  for (const directory of directories) {
    for (const item of readdirSync(directory, { withFileTypes: true })) {
      if (++searched > MOST_SEARCHED) throw new Error(`${root} holds too many files`);
      if (item.name === 'node_modules' || item.name.startsWith('.')) continue;
      if (item.isDirectory()) directories.push(join(directory, item.name));
      else if (item.isFile() && CODE_FILE.test(item.name)) files.push(join(directory, item.name));
    }
  }
  return files;
}

function filesOfApp(): string[] {
  // A bundler would put its own `require.cache` in the place of Node's.
  const loader = createRequire(join(process.cwd(), 'index.js'));
  const script = process.argv[1];
  const entry = script && existsSync(script) ? realpathSync(script) : undefined;
  const directory = entry ? dirname(entry) : process.cwd();
  const files = Object.keys(loader.cache).filter((file) => !IN_DEPENDENCY.test(file));
  // Node keeps no list of the ES modules that it has loaded.
  if (entry && !(entry in loader.cache) && !IN_DEPENDENCY.test(entry)) {
    const manifest = findUp(directory, ['package.json']);
    // The entry's own folder may be a hidden one, such as a build's output.
    const roots = new Set([directory, dirname(manifest ?? entry)]);
    files.push(...[...roots].flatMap(codeFilesUnder));
  }
  const lockfile = findUp(directory, LOCKFILES);
  return [...new Set(lockfile ? [...files, lockfile] : files)].filter((file) => existsSync(file));
}

function hashOf(content: string | Buffer): string {
  return createHash('sha256').update(content).digest('base64url');
}

function fingerprint(): string {
  try {
    // By content alone, so that it does not matter where or when the files were installed.
    const hashes = filesOfApp().map((file) => hashOf(readFileSync(file)));
    return hashOf(hashes.sort().join());
  } catch (error) {
    const effect = 'This process shares no entries. Set SSR_CACHE_VERSION to the id of the build.';
    warnOnce('code version', `cannot tell which build this is (${String(error)}). ${effect}`);
    return randomUUID();
  }
}

export function codeVersion(): string {
  return process.env.SSR_CACHE_VERSION || processWide('code-version', fingerprint);
}
