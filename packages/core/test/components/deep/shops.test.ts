// Real libraries under `deep`, with the cache's default options.
import { expectSamePages, runWithOracle } from '../support/other-process';

const SHOPS = [
  ...['MUI, Redux, Link, react-intl', 'MUI alone', 'MUI around a live button'],
  ...['MUI inline, CSS variables', 'Emotion with inline tags', 'Emotion with no set-up'],
  ...['styled-components, zustand, Link', 'styled-components alone', 'styled-jsx'],
  ...['Radix, Link, data router', 'Radix Tabs and Checkbox', 'Link alone', 'loader data'],
  ...['Redux selector', 'zustand selector', 'Jotai', 'TanStack Query', 'i18next'],
];

let run;
beforeAll(async () => {
  run = await runWithOracle('visit-shops.js');
}, 240_000);

test.each(SHOPS)('%s: the HTML and CSS are React’s, and warm cards are skipped', (name) => {
  const [ours, oracle] = [run.ours.result[name], run.oracle.result[name]];
  expectSamePages(ours.pages, oracle.pages);
  expect(ours.events.filter((event) => /^(error|mismatch)/.test(event))).toEqual([]);
  expect([oracle.lastWork, ours.lastWork]).toEqual([12, 0]);
  expect(ours.events.slice(-12)).toEqual(new Array(12).fill('hit'));
});

test('nothing of Radix runs on a hit', () => {
  for (const name of SHOPS.filter((each) => each.startsWith('Radix'))) {
    expect(run.ours.result[name].liveParts).toEqual([]);
  }
});

test('a card that is all the visitor’s own is right too', () => {
  const name = 'nothing to store';
  expectSamePages(run.ours.result[name].pages, run.oracle.result[name].pages);
});

test('the cache adds no warning', () => {
  expect(run.ours.logged.filter((line) => !run.oracle.logged.includes(line))).toEqual([]);
});
