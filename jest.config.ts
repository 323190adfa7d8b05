import type { Config } from 'jest';

const core = '<rootDir>/packages/core/src';
const coreName = '(?:#core|@ssr-cache/core)';

/** Tests in these folders run once for each React version and build. */
const reactFolders = ['components', 'compat'].map(
  (name) => `<rootDir>/packages/core/test/${name}/`,
);

/** These build an app, drive a browser, or start and stop processes. `test:unit` leaves them out. */
const endToEndTests = '\\.e2e\\.test\\.tsx?$';

/** The packages of `test/servers` that are ES modules, or import one. */
const ES_MODULES = '(hono|cookie|@fastify/cookie)/';

const common: Config = {
  testEnvironment: 'node',
  transform: {
    [`\\.tsx?$|/node_modules/${ES_MODULES}.*\\.js$`]: [
      '@swc/jest',
      { jsc: { target: 'es2022', transform: { react: { runtime: 'automatic' } } } },
    ],
  },
  transformIgnorePatterns: ['(?<!/test/servers)/node_modules/', `/node_modules/(?!${ES_MODULES})`],
  modulePathIgnorePatterns: ['/\\.next[^/]*/', '/\\.shop-[^/]*/'],
  setupFilesAfterEnv: ['<rootDir>/test/support/wait-for-compression.ts'],
  moduleNameMapper: {
    [`^${coreName}$`]: core,
    [`^${coreName}/(redis|memcached)$`]: `${core}/stores/$1`,
    [`^${coreName}/render$`]: `${core}/server/adapter`,
    [`^${coreName}/(.*)$`]: `${core}/$1`,
    '^@ssr-cache/(express|fastify|hono|next|react-router)$': '<rootDir>/packages/$1/src',
    '^@ssr-cache/next/document$': '<rootDir>/packages/next/src/document',
    '^#test/(.*)$': '<rootDir>/test/support/$1',
  },
};

/** The minor releases in the peer range besides the root's two. `test/react-versions` installs them. */
const OTHER_REACTS = ['18.2', '19.0', '19.1', '19.2'];

/** Those run only these, unless ALL_REACT_TESTS is set. */
const everyReactTests = process.env.ALL_REACT_TESTS ? '**/*' : '{every-react,probe}';

type Build = 'development' | 'production';

function reactProject(version: string, build: Build): Config {
  const isOther = OTHER_REACTS.includes(version);
  const folder = isOther ? '<rootDir>/test/react-versions/node_modules/' : '';
  const names = isOther ? everyReactTests : '**/*';
  const aliases = { '^(react|react-dom)(/.*)?$': `${folder}$1-${version}$2` };
  return {
    ...common,
    displayName: `react-${version}-${build}`,
    testMatch: reactFolders.map((tests) => `${tests}${names}.test.{ts,tsx}`),
    testPathIgnorePatterns: ['/node_modules/', endToEndTests],
    globals: { REACT_MAJOR: parseInt(version), REACT_VERSION: version, REACT_BUILD: build },
    setupFiles: ['<rootDir>/test/support/select-react-build.ts'],
    moduleNameMapper: { ...common.moduleNameMapper, ...(version !== '19' && aliases) },
  };
}

const config: Config = {
  testTimeout: 60_000,
  maxWorkers: 2,
  // Node's async hooks keep each test file's sandbox alive, until its worker slows to a crawl.
  workerIdleMemoryLimit: '550MB',
  reporters: ['default', '<rootDir>/test/support/totals-reporter.js'],
  projects: [
    {
      ...common,
      displayName: 'unit',
      testMatch: ['<rootDir>/**/*.test.{ts,tsx}'],
      testPathIgnorePatterns: ['/node_modules/', ...reactFolders, endToEndTests],
    },
    { ...common, displayName: 'end-to-end', testRegex: endToEndTests },
    ...['19', '18', ...OTHER_REACTS].flatMap((version) => [
      reactProject(version, 'development'),
      reactProject(version, 'production'),
    ]),
  ],
};

export default config;
