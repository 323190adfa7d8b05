import js from '@eslint/js';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const CORE = 'packages/core/src';
const TYPESCRIPT = ['.ts', '.tsx'];
const BASE = ['util', 'keys', 'telemetry', 'react-output'];

/** What each folder of core may import. */
const LAYERS = {
  util: [],
  keys: ['util'],
  telemetry: ['util'],
  'react-output': ['util'],
  stores: ['util'],
  cache: ['stores', ...BASE],
  request: ['cache', ...BASE],
  frameworks: ['pages', ...BASE],
  pages: ['frameworks', 'request', 'cache', ...BASE],
  data: ['request', 'cache', ...BASE],
  inspector: ['cache', ...BASE],
  components: ['request', 'cache', ...BASE],
  profiler: ['components', 'request', 'cache', ...BASE],
  react: ['components', 'request', 'cache', ...BASE],
  server: ['profiler', 'components', 'request', 'cache', ...BASE],
  compat: ['server', 'react', 'components', 'request', 'cache', 'stores', ...BASE],
};
const USES_REACT = ['components', 'profiler', 'react', 'server', 'compat'];

/** Inside these layers, a folder may import only those before it. */
const FOLDERS = {
  pages: [
    'config',
    'http',
    'gaps',
    'storage',
    'policy',
    'personal',
    'watch',
    'flow',
    'node',
    'fetch',
  ],
  components: [
    ...['internals', 'admission', 'deep/pattern', 'deep/drivers', 'plan', 'splice', 'key'],
    ...['sharing', 'record', 'replay', 'template', 'deep/sites', 'commit'],
  ],
};
const TAKES_PLAIN_DATA = ['http', 'gaps', 'storage', 'policy', 'personal', 'watch', 'flow'];
const NODE_OBJECTS = {
  name: 'node:http',
  importNames: ['IncomingMessage', 'ServerResponse'],
  message: 'Take an Exchange, a RequestHead or a ResponseHead. pages/node/ makes them.',
};

function forbidFolders(names, message) {
  return names.length > 0 ? [{ regex: `^(\\.\\./)+(${names.join('|')})(/|$)`, message }] : [];
}

function restrictImports(folder, patterns, paths = []) {
  const rules = { 'no-restricted-imports': ['error', { patterns, paths }] };
  return { files: [`${CORE}/${folder}/**`], rules };
}

function layerRules([layer, allowed]) {
  const others = Object.keys(LAYERS).filter((name) => name !== layer && !allowed.includes(name));
  const frameworks = USES_REACT.includes(layer) ? 'express|next' : 'express|next|react|react-dom';
  const patterns = [
    ...forbidFolders(others, `${layer}/ may import only: ${allowed.join(', ') || 'nothing'}.`),
    { regex: `^(${frameworks})(/|$)`, message: `${layer}/ must load without this package.` },
  ];
  const inner = (FOLDERS[layer] ?? []).map((folder, index, all) => {
    // The folders in deep/ reach each other without its name.
    const names = all.slice(index + 1).map((name) => name.replace('deep/', '(deep/)?'));
    const later = forbidFolders(names, `The order is: ${all.join(', ')}.`);
    const paths = TAKES_PLAIN_DATA.includes(folder) ? [NODE_OBJECTS] : [];
    return restrictImports(`${layer}/${folder}`, [...patterns, ...later], paths);
  });
  return [restrictImports(layer, patterns), ...inner];
}

export default tseslint.config(
  {
    ignores: [
      '**/dist/',
      '**/.next*/',
      '**/.turbo/',
      '**/.shop-*/',
      '**/.react-router/',
      '**/next-env.d.ts',
    ],
  },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.jest } },
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
    },
  },
  {
    files: ['**/*.{ts,tsx}'],
    ignores: ['**/test/**'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  { files: ['**/*.{js,cjs}', '**/test/**'], rules: { '@typescript-eslint/no-require-imports': 0 } },
  {
    files: ['packages/*/src/**'],
    plugins: { 'import-x': importX },
    settings: {
      // Without these the rule follows no import of a TypeScript file, and finds nothing.
      'import-x/extensions': TYPESCRIPT,
      'import-x/resolver-next': [
        createNodeResolver({ extensions: TYPESCRIPT, extensionAlias: { '.js': TYPESCRIPT } }),
      ],
    },
    rules: {
      'import-x/no-cycle': ['error', { includeTypes: true, ignoreExternal: true }],
      'import-x/no-self-import': 'error',
    },
  },
  Object.entries(LAYERS).flatMap(layerRules),
);
