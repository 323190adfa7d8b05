// The published rules for this pass over `import type`, and a reader trips on those cycles too.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

const ENDINGS = ['.ts', '.tsx', '/index.ts'];

function resolveImport(file, specifier) {
  if (!specifier.startsWith('.')) return undefined;
  const stem = resolve(dirname(file), specifier.replace(/\.js$/, ''));
  return ENDINGS.map((ending) => stem + ending).find((path) => existsSync(path));
}

function importsOf(file) {
  const { importedFiles } = ts.preProcessFile(readFileSync(file, 'utf8'));
  return importedFiles.flatMap(({ fileName }) => resolveImport(file, fileName) ?? []);
}

/** The files on a way from `from` to `goal`, if there is one that avoids `seen`. */
function findWay(from, goal, seen) {
  if (from === goal) return [goal];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const next of importsOf(from)) {
    const way = findWay(next, goal, seen);
    if (way) return [from, ...way];
  }
  return undefined;
}

export default {
  create(context) {
    const seen = new Set();
    function check(node) {
      const target = node.source && resolveImport(context.filename, node.source.value);
      const way = target && findWay(target, context.filename, seen);
      const names = way?.map((file) => relative(dirname(context.filename), file));
      if (names) context.report({ node, message: `Import cycle: ${names.join(' → ')}` });
    }
    return { ImportDeclaration: check, ExportNamedDeclaration: check, ExportAllDeclaration: check };
  },
};
