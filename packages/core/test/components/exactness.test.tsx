import fc from 'fast-check';
import { text } from 'node:stream/consumers';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { createElement, Suspense, version } from 'react';
import * as otherRenderer from 'react-dom/server.browser';
import * as ReactServer from 'react-dom/server';
import {
  renderToPipeableStream,
  renderToStaticMarkup,
  renderToString,
} from '@ssr-cache/core/server';
import { ComponentState } from '../../src/components/key/component-state';
import { MARKER_TAG } from '../../src/components/internals/own-elements';
import { deferred, setUp, streamed } from './support/harness';
import { page, treeSpec } from './support/random-trees';

const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 150) };
const VISITS = [
  { offset: 0, language: 'en', user: 'ann' },
  { offset: 3, language: 'en', user: 'bob' },
  { offset: 1, language: 'fr', user: 'ann' },
  { offset: 9, language: 'fr', user: 'eve' },
];

// Random trees nest tags in ways that React warns about.
beforeAll(() => jest.spyOn(console, 'error').mockImplementation(() => {}));

test('this project loads the React that it is named for', () => {
  expect(parseInt(version)).toBe(globalThis.REACT_MAJOR);
  expect(ReactServer.version).toBe(version);
  expect(process.env.NODE_ENV).toBe(globalThis.REACT_BUILD);
});

/** The entry was found. If all of the tree is live, that is no hit. */
const FOUND = /hit|all-live/;
const outcomes = ({ take }) =>
  take().map(({ type, reason }) => (type === 'bypass' ? reason : type));

function expectExact(renderWith, options = {}) {
  const property = fc.asyncProperty(treeSpec, async (spec) => {
    const harness = setUp(options);
    for (const [index, visit] of VISITS.entries()) {
      await renderWith(harness, page(spec, visit), index);
      const results = outcomes(harness);
      expect(results).not.toContain('error');
      expect(results).not.toContain('mismatch');
      if (index % 2 === 1) expect(results[0]).toMatch(FOUND);
    }
  });
  return fc.assert(property, RUNS);
}

test('random trees are byte-identical as strings', () =>
  expectExact((harness, node) => harness.render(node)));

test('random trees are byte-identical as streams', () =>
  expectExact((harness, node) => harness.stream(node)));

test('what a stream recorded serves a string, and the other way round', () =>
  expectExact((harness, node, index) =>
    index === 0 || index === 3 ? harness.stream(node) : harness.render(node),
  ));

test('random trees are byte-identical as static markup', () =>
  expectExact(({ cache }, node) => {
    expect(renderToStaticMarkup(node, { cache })).toBe(ReactServer.renderToStaticMarkup(node));
  }));

test('verification finds no fault in random trees', () =>
  expectExact((harness, node) => harness.render(node), { verify: 1 }));

test('nor do the later verifications, which compare only markup', () =>
  expectExact(
    async (harness, node, index) => {
      for (let count = 0; count < (index === 0 ? 10 : 1); count++) harness.render(node);
      await harness.stream(node);
    },
    { verify: 1 },
  ));

test('another renderer gets no marker, between our renders or while one waits', () => {
  const other = async (node) => {
    const stream = await otherRenderer.renderToReadableStream(node);
    await stream.allReady;
    return [await text(stream), otherRenderer.renderToString(node)];
  };
  return expectExact(async (harness, node) => {
    const expected = await other(node);
    const gate = deferred();
    const paused = [node, <Suspense key="late">{createElement(gate.read)}</Suspense>];
    const ours = streamed(renderToPipeableStream, paused, { cache: harness.cache });
    await nextTurn();
    renderToString(paused[1], { cache: harness.cache });
    expect(await other(node)).toEqual(expected);
    gate.resolve('late');
    expect(await ours).not.toContain(MARKER_TAG);
    expect(await other(node)).toEqual(expected);
  });
});

test('one cache serves many random trees', () => {
  const harness = setUp();
  for (const spec of fc.sample(treeSpec, RUNS)) {
    for (const visit of VISITS) harness.render(page(spec, visit));
  }
  expect(harness.results().filter((type) => type === 'hit').length).toBeGreaterThan(RUNS.numRuns);
});

test('random trees are byte-identical with markers on the outermost elements only', () => {
  // A component gets there after many recordings with no hole, and its first hole ends that.
  const usual = jest.spyOn(ComponentState.prototype, 'marksAll', 'get');
  usual.mockImplementation(function () {
    return this.hasHoles;
  });
  let outermostOnly = 0;
  const property = fc.property(treeSpec, (spec) => {
    const harness = setUp();
    usual.mockClear();
    for (const visit of [...VISITS, VISITS[3]]) harness.render(page(spec, visit));
    if (usual.mock.results[0].value === false) outermostOnly += 1;
    expect(outcomes(harness).join()).toMatch(FOUND);
  });
  fc.assert(property, RUNS);
  usual.mockRestore();
  expect(outermostOnly).toBe(RUNS.numRuns);
});
