// Real tracers around and inside a loader. In a bundle, no file name gives them away.
import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { bundle } from '../../../../test/libraries/bundle';
import { afterTest } from './support';

const PROGRAM = 'traced-loaders.js';

function bundled() {
  const folder = mkdtempSync(join(tmpdir(), 'ssr-cache-'));
  afterTest(() => rmSync(folder, { recursive: true }));
  return bundle(PROGRAM, join(folder, PROGRAM));
}

describe.each([
  ['installed', () => join(__dirname, '../../../../test/libraries', PROGRAM)],
  ['bundled', bundled],
])('%s', (_name, prepare) => {
  test.each(['opentelemetry', 'sentry'])('%s costs no hit, and hides no tenant', async (tracer) => {
    const { stdout } = await promisify(execFile)(process.execPath, [await prepare(), tracer]);
    const refused = expect.stringMatching(/^async-storage: read at traced-loaders/);
    expect(JSON.parse(stdout)).toEqual({
      results: ['/outside', '/outside', '/inside', '/north', '/outside', '/inside', '/south'],
      events: ['miss', 'hit', 'miss', refused, 'hit', 'hit', refused],
      requestOfLoads: [-1, 0, 0, 1],
    });
  });
});
