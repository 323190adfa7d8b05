// An app outside the checkout, which uses the library as a newcomer would.
const assert = require('node:assert/strict');
const { fork } = require('node:child_process');
const { once } = require('node:events');
const { mkdirSync, readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { fencesOf } = require('./fences');
const { entryPoints } = require('./manifests');
const { root, run, tool } = require('./run');

const TSC_OPTIONS = '--ignoreConfig --strict --target es2022 --jsx react-jsx --types node';
const MODULE_SYSTEMS = { require: 'commonjs', import: 'module' };

/** Next's own declarations do not pass with `skipLibCheck` off. */
const ERROR_IN_NEXT = /^node_modules\/(next|@next|styled-jsx|sharp)\//;

/** `import` must see each name that `require` does. It runs in the app. */
async function compareExports(specifiers) {
  for (const specifier of specifiers) {
    const required = require(specifier);
    const imported = await import(specifier);
    const names = Object.keys(required);
    const differing = names.filter((name) => imported[name] !== required[name]);
    if (names.length === 0 || differing.length > 0) throw new Error(`${specifier}: ${differing}`);
  }
}

/** It runs in the app too. */
function findLoaded(specifiers, names) {
  specifiers.forEach((specifier) => require(specifier));
  const isOfThose = (file) => names.some((name) => file.includes(`/node_modules/${name}/`));
  const loaded = Object.keys(require.cache).find(isOfThose);
  if (loaded) throw new Error(`${loaded} was loaded.`);
}

class App {
  /** `spelling` is the field of an entry point that this app imports it by. */
  constructor(directory, spelling) {
    this.directory = directory;
    this.spelling = spelling;
    this.write('package.json', '{ "private": true }');
  }

  write(file, text) {
    mkdirSync(join(this.directory, file, '..'), { recursive: true });
    writeFileSync(join(this.directory, file), text);
  }

  install(...specs) {
    const flags = ['--no-audit', '--no-fund', '--prefer-offline'];
    return run(this.directory, 'npm', 'install', ...flags, ...specs);
  }

  checkAbsent(names) {
    const { packages } = JSON.parse(readFileSync(join(this.directory, 'package-lock.json')));
    const installed = Object.keys(packages).map((path) => path.split('node_modules/').at(-1));
    assert.deepEqual(
      names.filter((name) => installed.includes(name)),
      [],
    );
  }

  specifiersOf(owners) {
    const entries = entryPoints().filter(({ owner }) => owners.includes(owner));
    return entries.map((entry) => entry[this.spelling]);
  }

  checkLoads(specifiers) {
    const script = `(${compareExports})(${JSON.stringify(specifiers)})`;
    return run(this.directory, process.execPath, '--eval', script);
  }

  checkNotLoaded(specifiers, names) {
    const script = `(${findLoaded})(...${JSON.stringify([specifiers, names])})`;
    return run(this.directory, process.execPath, '--eval', script);
  }

  /** Compiles the README's example and an import of each entry point, in both module systems. */
  async compile(specifiers) {
    const imports = specifiers.map((name, index) => `export * as entry${index} from '${name}';\n`);
    const files = Object.entries(MODULE_SYSTEMS).flatMap(([folder, type]) => {
      this.write(`${folder}/package.json`, JSON.stringify({ type }));
      this.write(`${folder}/example.tsx`, this.readmeExample());
      this.write(`${folder}/entries.ts`, imports.join(''));
      return [`${folder}/example.tsx`, `${folder}/entries.ts`];
    });
    await this.tsc('--module', 'node16', ...files);
  }

  /** As in an app that Next or Vite builds. Call it after `compile`. */
  checkBundlerTypes() {
    return this.tsc('--module', 'preserve', '--noEmit', 'import/example.tsx', 'import/entries.ts');
  }

  async tsc(...args) {
    try {
      await run(this.directory, tool('tsc'), ...TSC_OPTIONS.split(' '), ...args);
    } catch (error) {
      const faults = error.output.split(/\n(?=\S)/).filter((fault) => !ERROR_IN_NEXT.test(fault));
      if (faults.length > 0) throw new Error(faults.join('\n'), { cause: error });
    }
  }

  readmeExample() {
    const readme = readFileSync(join(root, 'README.md'), 'utf8');
    const { code } = fencesOf(readme).find(({ language }) => language === 'tsx');
    return entryPoints().reduce(
      (text, entry) => text.replaceAll(`'${entry.inRoot}'`, `'${entry[this.spelling]}'`),
      code,
    );
  }

  async checkExample(folder) {
    const child = fork(join(folder, 'example.js'), {
      cwd: this.directory,
      execArgv: ['--require', join(__dirname, 'on-loopback.js')],
      timeout: 60_000,
    });
    const exited = once(child, 'exit');
    try {
      const failed = exited.then(() => assert.fail('The example ended before it listened.'));
      const [port] = await Promise.race([once(child, 'message'), failed]);
      await checkAnswers(`http://127.0.0.1:${port}`);
    } finally {
      child.kill();
      await exited;
    }
  }
}

/** A miss, a page hit, and for a visitor with a cookie a component hit. */
async function checkAnswers(origin) {
  const answers = [];
  for (const headers of [{}, {}, { cookie: 'session=1' }]) {
    const response = await fetch(`${origin}/products/1`, { headers });
    assert.equal(response.status, 200);
    answers.push({ status: response.headers.get('cache-status'), body: await response.text() });
  }
  const [miss, hit, personal] = answers;
  assert.match(miss.body, /^<.*1/);
  assert.match(miss.status, /fwd=uri-miss/);
  assert.match(hit.status, /^ssr-cache; hit/);
  assert.deepEqual([hit.body, personal.body], [miss.body, miss.body]);
  const metrics = await (await fetch(`${origin}/metrics`)).text();
  assert.match(metrics, /^ssr_cache_requests_total\{layer="component",.*result="hit"\} 1$/m);
}

module.exports = { App, MODULE_SYSTEMS };
