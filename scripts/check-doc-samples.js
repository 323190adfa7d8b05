// Type-checks each ts and tsx sample of the manual against the built packages, and follows its links.
const { existsSync, readdirSync, readFileSync } = require('node:fs');
const { join, relative } = require('node:path');
const ts = require('typescript');
const { fencesOf } = require('./checks/fences');
const { brokenLinks } = require('./checks/links');
const { root } = require('./checks/run');

/** As an app that a bundler builds has them. In this folder `ssr-cache` resolves to the root. */
const OPTIONS = {
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.Preserve,
  moduleDetection: ts.ModuleDetectionKind.Force,
  jsx: ts.JsxEmit.ReactJSX,
  types: ['node'],
  strict: true,
  skipLibCheck: true,
  noEmit: true,
};

const VIRTUAL_MODULES = join(__dirname, 'checks/virtual-modules.d.ts');

function pagesOfManual() {
  const inside = (folder) => readdirSync(join(root, folder)).map((name) => join(folder, name));
  const readmes = ['.', ...inside('packages'), ...inside('apps')].map((at) =>
    join(at, 'README.md'),
  );
  const pages = [...readmes, ...inside('docs').filter((file) => file.endsWith('.md'))];
  return pages.map((page) => join(root, page)).filter((page) => existsSync(page));
}

function samplesOf(page) {
  return fencesOf(readFileSync(page, 'utf8'))
    .filter(({ language }) => language === 'ts' || language === 'tsx')
    .map((fence) => {
      const name = `${relative(root, page).replace(/\W/g, '-')}-${fence.line}.${fence.language}`;
      return { ...fence, page, file: join(root, name) };
    });
}

/** Parses each file once for all programs. A sample is a file that only this host can see. */
function createHost(samples) {
  const host = ts.createCompilerHost(OPTIONS);
  const codeByFile = new Map(samples.map(({ file, code }) => [file, code]));
  const { getSourceFile, readFile } = host;
  const parsed = new Map();
  const resolved = ts.createModuleResolutionCache(root, (file) => file, OPTIONS);
  host.getCurrentDirectory = () => root;
  host.readFile = (file) => codeByFile.get(file) ?? readFile(file);
  // The servers that the root does not install are in test/servers.
  host.resolveModuleNameLiterals = (names, from, _project, options, source) =>
    names.map((name) => {
      const mode = ts.getModeForUsageLocation(source, name, options);
      const resolve = (file) =>
        ts.resolveModuleName(name.text, file, options, host, resolved, undefined, mode);
      const found = resolve(from);
      return found.resolvedModule ? found : resolve(join(root, 'test/servers/load.js'));
    });
  host.getSourceFile = (file, ...rest) => {
    if (!parsed.has(file)) parsed.set(file, getSourceFile(file, ...rest));
    return parsed.get(file);
  };
  return host;
}

/** Each sample has its own program, so that it gains nothing from what another one declares. */
function typeErrors(sample, host) {
  const program = ts.createProgram([sample.file, VIRTUAL_MODULES], OPTIONS, host);
  const source = program.getSourceFile(sample.file);
  return ts.getPreEmitDiagnostics(program, source).map(({ file, start, messageText }) => ({
    page: sample.page,
    line: sample.line + (file === source ? file.getLineAndCharacterOfPosition(start).line : 0),
    message: ts.flattenDiagnosticMessageText(messageText, '\n'),
  }));
}

const pages = pagesOfManual();
const samples = pages.flatMap(samplesOf);
const host = createHost(samples);
const faults = [
  ...samples.flatMap((sample) => typeErrors(sample, host)),
  ...pages.flatMap((page) => brokenLinks(page).map((fault) => ({ page, ...fault }))),
];
for (const { page, line, message } of faults) {
  console.error(`${relative(root, page)}:${line}: ${message}`);
}
console.log(`${pages.length} pages, ${samples.length} samples, ${faults.length} faults`);
if (faults.length > 0 || samples.length === 0) process.exitCode = 1;
