// Compares contents and not file times, which a checkout changes for nothing.
const { existsSync, readFileSync } = require('node:fs');
const { join } = require('node:path');

function packagesIn(lockfile) {
  const { packages } = JSON.parse(readFileSync(lockfile, 'utf8'));
  return new Map(Object.entries(packages).filter(([path]) => path.includes('node_modules/')));
}

/** Whether the folder's node_modules hold just what its lockfile lists. */
function isInstalled(folder) {
  // npm writes this file last, so an install that was cut short is done again.
  const record = join(folder, 'node_modules', '.package-lock.json');
  if (!existsSync(record)) return false;
  const installed = packagesIn(record);
  const wanted = packagesIn(join(folder, 'package-lock.json'));

  for (const [path, { version, optional }] of wanted) {
    const found = installed.get(path);
    // An optional package may be for another platform.
    const fits = found ? found.version === version : optional;
    if (!fits) return false;
  }
  return [...installed.keys()].every((path) => wanted.has(path));
}

module.exports = { isInstalled };
