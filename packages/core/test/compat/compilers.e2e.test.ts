import { buildSync } from 'esbuild';
import { useProject } from './project';

const project = useProject('compilers');
const html = '<main><p>fixed</p><p>A &amp; B</p><p>spread</p><i>1</i></main>';
const ALL_HITS = JSON.stringify({ html, calls: { Card: 0, Named: 0 } });

test.each(['react-jsx', 'react-jsxdev'])(
  'tsc checks and compiles with %s',
  async (jsx) => {
    const compilerOptions = {
      jsx,
      jsxImportSource: 'ssr-cache/compat',
      module: 'node20',
      outDir: jsx,
      strict: true,
      skipLibCheck: true,
      types: ['node'],
    };
    project.write('tsconfig.json', JSON.stringify({ compilerOptions, files: ['server.tsx'] }));
    expect(await project.node([require.resolve('typescript/bin/tsc')])).toBe('');
    expect(await project.node([`${jsx}/server.js`])).toBe(ALL_HITS);
  },
  120_000,
);

describe.each([false, true])('esbuild with jsxDev %s', (jsxDev) => {
  const env = { NODE_ENV: jsxDev ? 'development' : 'production' };
  const build = (options) =>
    buildSync({
      absWorkingDir: project.dir,
      bundle: true,
      jsx: 'automatic',
      jsxDev,
      jsxImportSource: 'ssr-cache/compat',
      tsconfigRaw: {},
      metafile: true,
      ...options,
    });

  test.each([
    ['one CommonJS bundle', { outfile: 'out/server.js' }],
    ['an ES module', { outfile: 'out/server.mjs', format: 'esm', packages: 'external' }],
  ])('builds the server as %s', async (_form, options) => {
    build({ entryPoints: ['server.tsx'], platform: 'node', ...options });
    expect(await project.node([options.outfile], env)).toBe(ALL_HITS);
  });

  test('gives the browser nothing but the dropping of the marks', async () => {
    const external = ['react', 'react-dom'];
    const { metafile } = build({
      entryPoints: ['browser.tsx'],
      outfile: 'out/browser.js',
      format: 'cjs',
      external,
    });
    const ours = Object.keys(metafile.inputs).filter((file) => file.includes('node_modules'));
    expect(ours.map((file) => file.split('/compat/')[1]).sort()).toEqual([
      'browser.js',
      jsxDev ? 'jsx-dev-runtime.browser.js' : 'jsx-runtime.browser.js',
      'jsx/marks.js',
    ]);
    expect(await project.node(['out/browser.js'], env)).toBe(
      JSON.stringify({ html, isOwnType: true }),
    );
  });
});
