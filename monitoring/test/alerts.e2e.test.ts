import { describeWith } from '#test/programs';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { LEVELS, TOTALS } from '../../packages/core/src/telemetry/metrics/families';

const read = (path) => readFileSync(join(__dirname, path), 'utf8');
const metricsIn = (text) =>
  new Set(text.match(/ssr_cache_\w+/g).map((name) => name.replace(/_(bucket|sum|count)$/, '')));
const ours = new Set([...TOTALS, ...LEVELS].map(({ name }) => name));

test('the rules use only metrics that exist, and the dashboard shows them all', () => {
  expect([...ours]).toEqual(expect.arrayContaining([...metricsIn(read('../alerts.yml'))]));
  expect(metricsIn(read('../dashboard.json'))).toEqual(ours);
});

test('every alert has a case', () => {
  const alertsIn = (path) => new Set(read(path).match(/SsrCache\w+/g));
  expect(alertsIn('alert-cases.yml')).toEqual(alertsIn('../alerts.yml'));
});

describeWith('promtool')('promtool', () => {
  test.each([
    ['check', '../alerts.yml'],
    ['test', 'alert-cases.yml'],
  ])('%s rules %s', (command, file) => {
    const { status, stderr } = spawnSync('promtool', [command, 'rules', file], { cwd: __dirname });
    expect([status, String(stderr).trim()]).toEqual([0, '']);
  });
});
