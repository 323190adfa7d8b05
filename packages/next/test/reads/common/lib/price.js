/** It lies in a file, so that a test can change it with no purge. */
export function readPrice() {
  const { existsSync, readFileSync } = process.getBuiltinModule('node:fs');
  const file = `${process.cwd()}/price.txt`;
  return existsSync(file) ? readFileSync(file, 'utf8') : 'built';
}
