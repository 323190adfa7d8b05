import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';

export { freePort } from './free-ports';

const DEBIAN_PACKAGES = { promtool: 'prometheus', varnishd: 'varnish varnish-modules' };

/** The full path of a program on PATH, if it is there. */
export function findProgram(name) {
  const candidates = (process.env.PATH ?? '').split(delimiter).map((dir) => join(dir, name));
  return candidates.find((candidate) => {
    try {
      accessSync(candidate, constants.X_OK);
      return true;
    } catch {
      return false;
    }
  });
}

/** `describe`, for tests that cannot run everywhere. Then they are skipped, or fail in CI. */
export function describeIf(canRun, advice) {
  if (canRun) return describe;
  return (title, body) => {
    if (process.env.CI === 'true') {
      test(title, () => Promise.reject(new Error(advice)));
    } else {
      process.stderr.write(`Skipped "${title}": ${advice}\n`);
      describe.skip(title, body);
    }
  };
}

export function describeWith(...programs) {
  const missing = programs.filter((name) => !findProgram(name));
  const packages = missing.map((name) => DEBIAN_PACKAGES[name] ?? name).join(' ');
  const advice = `${missing.join(', ')} not on PATH. Install with: apt-get install ${packages}`;
  return describeIf(missing.length === 0, advice);
}
