// The root repeats what the packages declare. This finds where they have drifted apart.
const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { root } = require('./run');

const PACKAGES = ['core', 'express', 'fastify', 'hono', 'next', 'react-router'];
/** Core exports these for the adapters, and the root maps them in `imports` instead. */
const INTERNAL = ['./adapter', './render'];

const read = (...path) => readFileSync(join(root, ...path), 'utf8');
const manifestOf = (name) => JSON.parse(read('packages', name, 'package.json'));

/** What apps may import from a package, such as `'./react'`. */
function publicSubpaths({ exports }) {
  return Object.keys(exports).filter((path) => ![...INTERNAL, './package.json'].includes(path));
}

/** Each public entry point, as an import from the root and as one from its own package. */
function entryPoints() {
  return PACKAGES.flatMap((name) =>
    publicSubpaths(manifestOf(name)).map((subpath) => ({
      owner: name,
      subpath,
      inRoot: `ssr-cache${name === 'core' ? '' : `/${name}`}${subpath.slice(1)}`,
      inPackage: `@ssr-cache/${name}${subpath.slice(1)}`,
    })),
  );
}

function exportsForRoot() {
  const entries = entryPoints().map(({ owner, subpath, inRoot }) => {
    const target = JSON.stringify(manifestOf(owner).exports[subpath]);
    const moved = target.replaceAll('"./dist/', `"./packages/${owner}/dist/`);
    return [inRoot.replace('ssr-cache', '.'), JSON.parse(moved)];
  });
  return { ...Object.fromEntries(entries), './package.json': './package.json' };
}

/** For `moduleResolution: node`. It cannot follow `#core`, so the adapters are left out. */
function typesVersionsForRoot() {
  const entries = entryPoints()
    .filter(({ owner, subpath }) => owner === 'core' && subpath !== '.')
    .map(({ subpath }) => {
      const [types] = manifestOf('core').typesVersions['*'][subpath.slice(2)];
      return [subpath.slice(2), [types.replace('./', './packages/core/')]];
    });
  return { '*': Object.fromEntries(entries) };
}

function checkManifests() {
  const umbrella = JSON.parse(read('package.json'));
  const manifests = PACKAGES.map(manifestOf);
  const merged = (field) => Object.assign({}, ...manifests.map((manifest) => manifest[field]));
  const { '@ssr-cache/core': coreVersion, ...dependencies } = merged('dependencies');

  assert.deepEqual(umbrella.exports, exportsForRoot());
  assert.deepEqual(umbrella.typesVersions, typesVersionsForRoot());
  assert.deepEqual(umbrella.dependencies, dependencies);
  assert.deepEqual(umbrella.peerDependencies, merged('peerDependencies'));
  assert.equal(coreVersion, umbrella.version);
  for (const [index, name] of PACKAGES.entries()) {
    assert.equal(manifests[index].version, umbrella.version);
    assert.equal(read('packages', name, 'LICENSE'), read('LICENSE'));
  }
}

module.exports = { checkManifests, entryPoints, PACKAGES };
