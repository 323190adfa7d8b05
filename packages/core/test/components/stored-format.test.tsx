// Every release must read this fixture. A new format gets a new file beside it.
import { createElement, useId, version } from 'react';
import { engineOf } from '@ssr-cache/core/adapter';
import { cached, live } from '@ssr-cache/core/react';
import { renderToStringAsync } from '@ssr-cache/core/server';
import { nextSequence } from '../../src/util/sequence';
import { mapStore } from '../stores/support';
import format1 from './fixtures/stored/component-1.json';
import { plainStreamed, setUp } from './support/harness';

let fieldRenders = 0;

function Field({ label }) {
  fieldRenders += 1;
  return (
    <>
      {label}
      <label id={useId()} title={label}>
        <img src="/icon.png" alt="" />
      </label>
    </>
  );
}

const Clock = live(() => <time>now</time>);

// Its text is part of its key, so no compiler may rewrite it.
const FORM = `function Form({ label }) { return h('form', null, h(Field, { label }), h(Clock)); }`;
const Form = new Function('h', 'Field', 'Clock', `return ${FORM}`)(createElement, Field, Clock);
const KEY = `<${version}:ptRagVtC9kkBeEAkzlRCBNyPtvL1adR6x0St0RgOe8M:h[]TsA5:labelN`;

const Cached = cached(Form, { name: 'Form', templateProps: ['label'] });

async function renderWithStored(data) {
  const { cache, results } = setUp({ store: mapStore(), version: '1', storeTimeout: '10s' });
  const entry = { layer: 'component', name: 'Form', expiresAt: Infinity, tags: [], data };
  const load = async (keys) =>
    keys.map((key) => (key === KEY ? { ...entry, sequence: nextSequence() } : undefined));
  jest.spyOn(engineOf(cache).tiers.shared, 'load').mockImplementation(load);

  jest
    .spyOn(engineOf(cache).tiers.shared, 'knowsTags')
    .mockImplementation(async (tags) => tags.map((tag) => tag === 'c:Form'));

  const page = <Cached label="Hats & caps" />;
  const expected = await plainStreamed(page);
  fieldRenders = 0;
  expect(await renderToStringAsync(page, { cache })).toBe(expected);
  await cache.close();
  return results();
}

test('a component entry in format 1 is a hit', async () => {
  expect(await renderWithStored(format1)).toEqual(['hit']);
  expect(fieldRenders).toBe(0);
});

test.each([
  ['an unknown format', { ...format1, format: 2 }],
  ['a damaged plan', { ...format1, plan: { kind: 'stored' } }],
])('%s is a miss', async (_title, data) => {
  expect(await renderWithStored(data)).toEqual(['miss']);
});
