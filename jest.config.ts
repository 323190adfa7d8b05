import type { Config } from 'jest';

const core = '<rootDir>/packages/core/src';
const coreName = '(?:#core|@ssr-cache/core)';

/** Tests in this folder run once for each React version and build. */
const reactTests = '<rootDir>/packages/core/test/react/';

const common: Config = {
  testEnvironment: 'node',
  transform: {
    '\\.tsx?$': [
      '@swc/jest',
      { jsc: { target: 'es2022', transform: { react: { runtime: 'automatic' } } } },
    ],
  },
  modulePathIgnorePatterns: ['/\\.next[^/]*/'],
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
  testTimeout: 30_000,
  reporters: ['default', '<rootDir>/test/support/totals-reporter.js'],
  projects: [
    {
      ...common,
      displayName: 'node',
      testMatch: ['<rootDir>/**/*.test.{ts,tsx}'],
      testPathIgnorePatterns: ['/node_modules/', reactTests],
    },
    reactProject(19, 'development'),
    reactProject(19, 'production'),
    reactProject(18, 'development'),
    reactProject(18, 'production'),
  ],
};

export default config;
