const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { loadJsx } = require('../support/load-jsx');

const EXAMPLE_CACHING = join(__dirname, '../../apps/example/src/components/cached.ts');

/** Takes every `cached()` out of the example. With `advice`, pastes its line into the source. */
function edit(path, advice) {
  const source = readFileSync(path, 'utf8');
  if (path === EXAMPLE_CACHING) {
    return source.replace(/^import \{ cached \}.*$/m, 'const cached = (component) => component;');
  }
  if (!advice || !source.includes(`function ${advice.name}(`)) return source;
  const importLine = `import { cached } from '@ssr-cache/core/react';`;
  // At the top, for a table of routes may take the component as the file loads.
  return `${importLine}\n${advice.name} = ${advice.code};\n${source}`;
}

/** Compiles and loads `sites.jsx` with all that it imports from this repository's apps. */
async function loadSites(advice) {
  const editing = {
    name: 'editing',
    setup(bundler) {
      bundler.onLoad({ filter: /\.[jt]sx?$/ }, ({ path }) => ({
        contents: edit(path, advice),
        loader: path.endsWith('.ts') ? 'ts' : 'tsx',
      }));
    },
  };
  return (await loadJsx(join(__dirname, 'sites.jsx'), [editing])).SITES;
}

module.exports = { loadSites };
