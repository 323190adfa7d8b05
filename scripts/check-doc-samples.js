// Checks the manual against the built packages: it type-checks each ts and tsx sample, runs the first
// one of each page, follows the links, and looks for each reason in the reference.
const { existsSync, readdirSync, readFileSync } = require('node:fs');
const { join, relative, sep } = require('node:path');
const ts = require('typescript');
const { brokenLinks } = require('./checks/links');
const { root } = require('./checks/run');
const { runSample } = require('./checks/run-sample');
const { samplesOf } = require('./checks/samples');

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

const inside = (folder, options) =>
  readdirSync(join(root, folder), options).map((name) => join(root, folder, name));

const manual = [
  join(root, 'README.md'),
  ...inside('docs', { recursive: true }).filter((file) => file.endsWith('.md')),
];
const otherPages = [
  join(root, 'CHANGELOG.md'),
  ...[...inside('packages'), ...inside('apps')].map((folder) => join(folder, 'README.md')),
].filter(existsSync);

/** Each page has a folder, in which its samples with a `path` can import each other. */
function fileOf({ page, path, line, language }) {
  return join(root, relative(root, page).replace(/\W/g, '-'), path ?? `${line}.${language}`);
}

/** Parses each file once for all programs. A sample is a file that only this host can see. */
function createHost(samples) {
  const host = ts.createCompilerHost(OPTIONS);
  const codeByFile = new Map(samples.map((sample) => [fileOf(sample), sample.code]));
  const { getSourceFile, readFile } = host;
  const parsed = new Map();
  const resolved = ts.createModuleResolutionCache(root, (file) => file, OPTIONS);
  host.getCurrentDirectory = () => root;
  host.readFile = (file) => codeByFile.get(file) ?? readFile(file);
  host.fileExists = (file) => codeByFile.has(file) || ts.sys.fileExists(file);
  host.directoryExists = (folder) =>
    ts.sys.directoryExists(folder) ||
    [...codeByFile.keys()].some((file) => file.startsWith(folder + sep));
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
  const program = ts.createProgram([fileOf(sample), VIRTUAL_MODULES], OPTIONS, host);
  const source = program.getSourceFile(fileOf(sample));
  return ts.getPreEmitDiagnostics(program, source).map(({ file, start, messageText }) => ({
    page: sample.page,
    line: sample.line + (file === source ? file.getLineAndCharacterOfPosition(start).line : 0),
    message: ts.flattenDiagnosticMessageText(messageText, '\n'),
  }));
}

async function runErrors(sample) {
  try {
    await runSample(sample);
    return [];
  } catch (error) {
    return [{ page: sample.page, line: sample.line, message: error.message }];
  }
}

function missingReasons() {
  const page = join(root, 'docs/reference/reasons.md');
  const codeCells = readFileSync(page, 'utf8')
    .match(/^\|[^|]+/gm)
    .join('');
  const messages = '../packages/core/dist/inspector/messages';
  const codes = Object.keys({
    ...require(`${messages}/pages`).PAGE_REASONS,
    ...require(`${messages}/components`).COMPONENT_REASONS,
    ...require(`${messages}/data`).DATA_REASONS,
  });
  return codes
    .filter((code) => !codeCells.includes(`\`${code}\``))
    .map((code) => ({ page, line: 1, message: `The reason ${code} has no row.` }));
}

async function main() {
  const pages = [...manual, ...otherPages];
  const samples = pages.flatMap(samplesOf);
  const host = createHost(samples);
  const faults = [
    ...samples.flatMap((sample) => typeErrors(sample, host)),
    ...pages.flatMap((page) => brokenLinks(page).map((fault) => ({ page, ...fault }))),
    ...missingReasons(),
  ];
  // A sample with a `path` is a file in a framework's app. test/servers/manual.e2e.test.ts builds those.
  const programs = manual.map((page) => samplesOf(page)[0]).filter((first) => first && !first.path);
  for (const program of programs) faults.push(...(await runErrors(program)));

  for (const { page, line, message } of faults) {
    console.error(`${relative(root, page)}:${line}: ${message}`);
  }
  const counts = `${pages.length} pages, ${samples.length} samples, ${programs.length} run`;
  console.log(`${counts}, ${faults.length} faults`);
  if (faults.length > 0 || programs.length === 0) process.exitCode = 1;
}

main();
