import type { Config } from 'jest';

const core = '<rootDir>/packages/core/src';
const coreName = '(?:#core|@ssr-cache/core)';

/** Tests in this folder run once for each React version and build. */
const reactTests = '<rootDir>/packages/core/test/react/';

/** These build an app, drive a browser, or start and stop processes. `test:unit` leaves them out. */
const endToEndTests = [
  '/(apps|monitoring)/.*',
  '/next/test/(dev|turbopack|webpack|registered-.*)',
  '/express/test/(inspector/browser|pages/(tracing|varnish)|react-router/.*)',
  '/core/test/(browser|compat|releases)/.*',
  '/core/test/metrics/(registry|traffic)',
  '/core/test/stores/(contract|fleet.property|process|servers)',
].map((path) => `${path}\\.test\\.tsx?$`);

const common: Config = {
  testEnvironment: 'node',
  transform: {
    '\\.tsx?$': [
      '@swc/jest',
      { jsc: { target: 'es2022', transform: { react: { runtime: 'automatic' } } } },
    ],
  },
  modulePathIgnorePatterns: ['/\\.next[^/]*/'],
  setupFilesAfterEnv: ['<rootDir>/test/support/wait-for-compression.ts'],
  moduleNameMapper: {
    [`^${coreName}$`]: core,
    [`^${coreName}/(redis|memcached)$`]: `${core}/stores/$1`,
    [`^${coreName}/render$`]: `${core}/server/adapter`,
    [`^${coreName}/(.*)$`]: `${core}/$1`,
    '^@ssr-cache/(express|next)$': '<rootDir>/packages/$1/src',
    '^@ssr-cache/next/document$': '<rootDir>/packages/next/src/document',
    '^#test/(.*)$': '<rootDir>/test/support/$1',
  },
};

function reactProject(major: 18 | 19, build: 'development' | 'production'): Config {
  const aliases = major === 18 ? { '^(react|react-dom)(/.*)?$': '$1-18$2' } : undefined;
  return {
    ...common,
    displayName: `react-${major}-${build}`,
    testMatch: [`${reactTests}**/*.test.{ts,tsx}`],
    globals: { REACT_MAJOR: major, REACT_BUILD: build },
    setupFiles: ['<rootDir>/test/support/select-react-build.ts'],
    moduleNameMapper: { ...common.moduleNameMapper, ...aliases },
  };
}

const config: Config = {
  testTimeout: 60_000,
  maxWorkers: 2,
  // Node's async hooks keep each test file's sandbox alive, until its worker slows to a crawl.
  workerIdleMemoryLimit: '700MB',
  reporters: ['default', '<rootDir>/test/support/totals-reporter.js'],
  projects: [
    {
      ...common,
      displayName: 'unit',
      testMatch: ['<rootDir>/**/*.test.{ts,tsx}'],
      testPathIgnorePatterns: ['/node_modules/', reactTests, ...endToEndTests],
    },
    { ...common, displayName: 'end-to-end', testRegex: endToEndTests },
    reactProject(19, 'development'),
    reactProject(19, 'production'),
    reactProject(18, 'development'),
    reactProject(18, 'production'),
  ],
};

export default config;
