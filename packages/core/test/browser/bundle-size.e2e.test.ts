import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';

/** The built package as a browser bundle gets it, without React. */
function bundle(contents) {
  const { outputFiles } = buildSync({
    stdin: { contents, resolveDir: __dirname },
    external: ['react', 'react-dom'],
    bundle: true,
    minify: true,
    write: false,
  });
  return outputFiles[0].text;
}

test('importing cached() adds under 1 kB to a bundle', () => {
  const code = bundle(`import { cached } from '@ssr-cache/core/react'; result = cached(card, {});`);
  expect(code.length).toBeLessThan(1000);
  expect(new Function('card', `let result; ${code}; return result;`)('the card')).toBe('the card');
});

test('requiring the entry takes all of it, which is small and has no server code', () => {
  const code = bundle(`result = require('@ssr-cache/core/react');`);
  expect(gzipSync(code).length).toBeLessThan(1500);
  expect(code).not.toMatch(/node:|react-dom\/server/);
});
