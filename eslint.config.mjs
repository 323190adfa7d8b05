import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** What each folder of core may import. */
const LAYERS = {
  model: [],
  stores: ['model'],
  metrics: ['model'],
  cache: ['stores', 'metrics', 'model'],
  request: ['cache', 'model'],
  pages: ['request', 'cache', 'metrics', 'model'],
  inspector: ['cache', 'metrics', 'model'],
  components: ['request', 'cache', 'model'],
  profiler: ['components', 'request', 'cache', 'model'],
  react: ['components', 'request', 'cache', 'model'],
  server: ['profiler', 'components', 'request', 'cache', 'model'],
  compat: ['server', 'react', 'components', 'request', 'cache', 'stores', 'model'],
};
const USES_REACT = ['components', 'profiler', 'react', 'server', 'compat'];

function layerRules([layer, allowed]) {
  const others = Object.keys(LAYERS).filter((name) => name !== layer && !allowed.includes(name));
  const frameworks = USES_REACT.includes(layer) ? 'express|next' : 'express|next|react|react-dom';
  const patterns = [
    {
      regex: `^(\\.\\./)+(${others.join('|')})(/|$)`,
      message: `${layer}/ may import only: ${allowed.join(', ') || 'nothing'}.`,
    },
    { regex: `^(${frameworks})(/|$)`, message: `${layer}/ must load without this package.` },
  ];
  return {
    files: [`packages/core/src/${layer}/**`],
    rules: { 'no-restricted-imports': ['error', { patterns }] },
  };
}

export default tseslint.config(
  { ignores: ['**/dist/', '**/.next*/', '**/.turbo/', '**/next-env.d.ts'] },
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
  Object.entries(LAYERS).map(layerRules),
);
