import emotionStyled from '@emotion/styled';
import { cached, CachedFragment, ClientOnly, live } from '@ssr-cache/core/react';
import { renderToString } from '@ssr-cache/core/server';
import { build } from 'esbuild';
import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Component, forwardRef, lazy, memo, Suspense } from 'react';
import { Link, Route, Routes, StaticRouter } from 'react-router';
import { styled } from 'styled-components';
import { regionsOfMap } from '../../../src/profiler/ownership/regions';
import { forbidConsole, isReact19, setUp } from '../support/harness';

function namesIn(node) {
  const { cache } = setUp({ profile: 1 });
  renderToString(node, { cache });
  const { components } = cache.profile();
  return components.map(({ name }) => name).sort();
}

describe('with each library in files of its own', () => {
  forbidConsole();

  test(`the app's components are advised, also where a library renders them`, () => {
    const Title = styled.h1({ margin: 0 });
    const Text = emotionStyled.p({ margin: 0 });
    const Price = () => <Text>9</Text>;
    const Home = () => (
      <Title>
        <Link to="/hats">
          <Price />
        </Link>
      </Title>
    );
    const app = (
      <StaticRouter location="/">
        <Routes>
          <Route path="/" Component={Home} />
        </Routes>
      </StaticRouter>
    );
    expect(namesIn(app)).toEqual(['Home', 'Price']);
  });

  test('ours are not advised, also when this package is linked as it is here', () => {
    const Banner = () => <p>Sale</p>;
    const [CachedBanner, LiveBanner] = [cached(() => <Banner />, { name: 'Banner' }), live(Banner)];
    const Home = () => (
      <main>
        <CachedFragment component={Banner} fragment="<p>Sale</p>" />
        <ClientOnly fallback={<Banner />} />
        <CachedBanner />
        <LiveBanner />
      </main>
    );
    expect(namesIn(<Home />)).toEqual(['Banner', 'Home']);
  });

  test('it looks inside memo, forwardRef and lazy', () => {
    class Old extends Component {
      render() {
        return null;
      }
    }
    const Both = memo(
      forwardRef(function Both(_props, _ref) {
        return <Old />;
      }),
    );
    const loaded = (type) => lazy(() => ({ then: (resolve) => resolve({ default: type }) }));
    const [Late, LateLink, MemoLink] = [loaded(Both), loaded(Link), memo(Link)];
    const app = (
      <StaticRouter location="/">
        <Suspense>
          <Late />
          <LateLink to="/" />
          <MemoLink to="/" />
        </Suspense>
      </StaticRouter>
    );
    expect(namesIn(app)).toEqual(['Both', 'Old']);
  });
});

test('a source map may have sections, and may list what is third-party', () => {
  const map = { sources: ['app.js', 'src/link.js'], ignoreList: [1], mappings: 'AAAA,gBCAA;EDAA' };
  expect(regionsOfMap({ sections: [{ offset: { line: 2, column: 5 }, map }] })).toEqual([
    { line: 2, column: 5, isLibrary: false },
    { line: 2, column: 21, isLibrary: true },
    { line: 3, column: 2, isLibrary: false },
  ]);
});

test('a source map whose section has no place gives no regions', () => {
  const map = { sources: ['app.js'], mappings: 'AAAA,gBAAA' };
  expect(regionsOfMap({ sections: [{ offset: { line: 0 }, map }] })).toEqual([]);
});

// A bundle has a React of its own, so one project runs these.
const describeOnce = isReact19 && globalThis.REACT_BUILD === 'production' ? describe : () => {};

describeOnce('with Radix and MUI in the bundle', () => {
  async function profileBundle(options, nodeFlags = []) {
    const folder = mkdtempSync(join(tmpdir(), 'ssr-cache-'));
    const [outfile, core] = [join(folder, 'server.js'), join(__dirname, '../../../src')];
    try {
      await build({
        entryPoints: [join(__dirname, 'profile-shops.jsx')],
        outfile,
        bundle: true,
        platform: 'node',
        mainFields: ['main'],
        jsx: 'automatic',
        logLevel: 'error',
        define: { 'process.env.NODE_ENV': '"production"' },
        alias: { '@ssr-cache/core': core },
        ...options,
      });
      const run = promisify(execFile);
      const { stdout, stderr } = await run(process.execPath, [...nodeFlags, outfile]);
      return { ...JSON.parse(stdout), hasGuessed: stderr.includes('guesses which are yours') };
    } finally {
      rmSync(folder, { recursive: true });
    }
  }

  const minified = { minify: true, keepNames: true };

  test.each([
    ['not minified', { keepNames: true }],
    ['minified, with a source map', { ...minified, sourcemap: true }],
    ['minified, with an inline one', { ...minified, sourcemap: 'inline' }],
    ['minified, with a hidden one', { ...minified, sourcemap: 'external' }],
  ])(`%s: all of the app's and nothing else`, async (_title, options) => {
    const { radix, mui, hasGuessed } = await profileBundle(options);
    // `Component` is the shop's route, whose element the router makes.
    expect([...new Set(radix)]).toEqual([
      'Box',
      'Button',
      'Component',
      'List',
      'RadixCard',
      'Stars',
    ]);
    expect(mui).toEqual(['List', 'MuiShopCard', 'Stars']);
    expect(hasGuessed).toBe(false);
  });

  const permission = process.allowedNodeEnvironmentFlags.has('--permission')
    ? '--permission'
    : '--experimental-permission';

  test.each([
    ['minified, with no source map', minified, []],
    ['without the inspector', { keepNames: true }, [permission, '--allow-fs-read=*']],
  ])('%s: it guesses, finds the cards, and says so', async (_title, options, nodeFlags) => {
    const { radix, mui, hasGuessed } = await profileBundle(options, nodeFlags);
    expect(radix).toEqual(['Component', 'RadixCard', 'Stars']);
    // A library's component that is given only data passes for the app's. These can be wrapped.
    expect(mui).toEqual(['FormattedNumber', 'MemoizedFormattedMessage', 'MuiShopCard']);
    expect(hasGuessed).toBe(true);
  });
});
