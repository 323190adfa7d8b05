import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** What build.js made. */
export interface Build {
  /** A hash of all the code, so that a shared store never serves another release's markup. */
  version: string;
  assetsDirectory: string;
  script: string;
  styles: string;
}

export function readBuild(directory = join(__dirname, '..')): Build {
  const manifest = JSON.parse(readFileSync(join(directory, 'manifest.json'), 'utf8')) as Build;
  return { ...manifest, assetsDirectory: join(directory, 'assets') };
}
