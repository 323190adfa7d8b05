import fc from 'fast-check';
import { createContext, createElement as h, useContext, useId } from 'react';
import { cached, live } from '@ssr-cache/core/react';
import { renderToString } from '@ssr-cache/core/server';
import { MARKER_TAG } from '../../src/components/internals/own-elements';
import { setUp } from './support/harness';

// React warns about some of the values, and so does a template that falls back.
beforeAll(() =>
  ['error', 'warn'].forEach((method) => jest.spyOn(console, method).mockImplementation()),
);

const template = (Component, templateProps = ['v'], more = {}) =>
  cached(Component, { name: 'Template', templateProps, ...more });
const html = (v) => ({ dangerouslySetInnerHTML: { __html: v } });

/** Positions where one entry must serve every ordinary value. */
const FILLED = {
  text: (v) => h('p', null, v),
  'adjacent text': (v) => h('p', null, 'a', v, v, h('b', null, v)),
  'bare text': (v) => v,
  attribute: (v) => h('p', { title: v, className: v, 'data-v': v, 'aria-label': v }),
  'input value': (v) => h('input', { defaultValue: v, name: v, disabled: v }),
  href: (v) => h('a', { href: v }),
  'form action': (v) => h('form', { action: v }, h('button', { formAction: v })),
  'object data': (v) => h('object', { data: v }),
  'svg link': (v) => h('svg', null, h('use', { xlinkHref: v }), h('title', null, v)),
  'eager image': (v) => h('div', null, h('img', { src: '/a.png', alt: v })),
  'lazy image': (v) => h('img', { src: v, srcSet: v, loading: 'lazy' }),
  style: (v) => h('p', { style: { width: v, opacity: v, '--v': v } }),
  textarea: (v) => h('textarea', { defaultValue: v }),
  pre: (v) => h('div', null, h('pre', null, v), h('pre', html(v))),
  option: (v) => h('select', null, h('option', { value: v }, v)),
  'style text': (v) => h('style', null, v),
  title: (v) => h('title', null, v),
  'raw html': (v) => h('div', null, h('p', html(v)), h('script', html(v))),
  'custom element': (v) => h('my-tag', { label: v, className: v }, v),
};

/** Positions where it may fall back. */
const OTHERS = {
  'script text': (v) => h('script', null, v),
  'selected option': (v) => h('select', { defaultValue: 'b' }, h('option', null, v)),
  'select value': (v) => h('select', { defaultValue: v }, h('option', null, 'b')),
  'numeric attribute': (v) => h('ol', { start: v }, h('textarea', { rows: v })),
  'eager image source': (v) => h('img', { src: v, sizes: v }),
  'image loading': (v) => h('img', { src: '/a.png', loading: v }),
  'template literal': (v) => h('a', { href: `/p/${v}` }),
  'type test': (v) => h('p', null, typeof v === 'string' ? v : 'number'),
  key: (v) => h('p', { key: v }, v),
  length: (v) => h('p', null, v.length > 3 ? 'long' : v),
};

const awkward = fc.constantFrom(
  ...[
    'a',
    'b',
    '3',
    'lazy',
    ' x ',
    ' ',
    '',
    '\nx',
    '&amp;',
    `"'<>&`,
    '</script>',
    '</style>',
    '$&',
  ],
  ...['javascript:alert(1)', ' JaVa\nScRiPt:x', 'data:,x', '<!-- -->', '_R_1_', ':R1:', '😀'],
);
const anyValue = fc.oneof(
  { weight: 4, arbitrary: awkward },
  fc.string({ unit: 'binary' }),
  fc.integer({ min: -2, max: 5 }),
  fc.double(),
);

test.each(Object.entries({ ...FILLED, ...OTHERS }))(
  'any value is exact in %s',
  async (_name, show) => {
    const Template = template(({ v }) => show(v));
    const property = fc.asyncProperty(fc.array(anyValue, { minLength: 6 }), async (values) => {
      const { render, stream, take } = setUp();
      for (const v of values) render(<Template v={v} />);
      const last = values.at(-1);
      if (!String(last).includes('\0')) await stream(<Template v={last} />);
      for (const event of take()) {
        expect(event.type).not.toBe('error');
        if (event.type === 'bypass')
          expect(event.reason).toMatch(/^(template(-value)?: .|all-live)/);
      }
    });
    await fc.assert(property, {
      seed: Number(process.env.SEED ?? 1),
      numRuns: Number(process.env.RUNS ?? 15),
    });
  },
);

test.each(Object.entries(FILLED))('one entry for each type serves %s', async (_name, show) => {
  const Template = template(({ v }) => (
    <>
      {show(v)}
      <hr />
    </>
  ));
  const { render, stream, results } = setUp();
  for (const v of ['first', 'second', 5, 1.5]) render(<Template v={v} />);
  await stream(<Template v="third" />);
  expect(results()).toEqual(['miss', 'hit', 'miss', 'hit', 'hit']);
});

test('each eager image that fills a template gets its own preload', () => {
  const Template = template(({ v }) => h('div', null, <img src={v} />));
  const { render, results } = setUp();
  for (const v of ['/a.png', '/b.png?c&d', 'data:,x']) render(<Template v={v} />);
  expect(results()).toEqual(['miss', 'hit', 'hit']);
});

test('text and attributes are escaped exactly once', () => {
  const Template = template(({ v }) => <h2 title={v}>{v}</h2>);
  const { render, results } = setUp();
  for (const v of ['A & "B" <i>', '&amp;']) for (let n = 0; n < 3; n++) render(<Template v={v} />);
  expect(results()).toEqual(['miss', 'hit', 'hit', 'hit', 'hit', 'hit']);
});

test('attributes come and go as React writes them', () => {
  const Template = template(({ v }) => <input disabled={v} data-n={v} />);
  const { render, results } = setUp();
  for (const expected of ['miss', 'hit']) {
    for (const v of ['x', true, false, 0, '', null]) render(<Template v={v} />);
    expect(new Set(results())).toEqual(new Set([expected]));
  }
});

test('a falsy value may take its own branch', () => {
  const Template = template(({ v }) => <p>{v ? <b>{v} left</b> : 'Sold out'}</p>);
  const { render, results } = setUp();
  const soldOut = [5, 0, 7].map((v) => render(<Template v={v} />).includes('Sold out'));
  expect(soldOut).toEqual([false, true, false]);
  expect(results()).toEqual(['miss', 'miss', 'hit']);
});

test.each([{}, { key: () => 1 }, { keyProps: [] }])(
  'a value that goes into JSON falls back to plain keys, and says why (%p)',
  (options) => {
    const json = (v) => JSON.stringify({ name: v }).replaceAll('<', '\\u003c');
    const Template = template(({ v }) => h('script', html(json(v))), ['v'], options);
    const { render, take } = setUp();
    for (const v of ['Hat', 'a"</script>', 'Hat', 'a"</script>']) {
      expect(JSON.parse(render(<Template v={v} />).slice(8, -9))).toEqual({ name: v });
    }
    expect(take()).toMatchObject([
      { type: 'bypass', reason: expect.stringContaining('v is used in an expression') },
      { type: 'miss' },
      { type: 'hit' },
      { type: 'hit' },
    ]);
  },
);

test.each([
  [
    'escapes only strings',
    'hat',
    '<b>',
    (v) => h('p', html(typeof v === 'string' ? v.replaceAll('<', '') : v)),
  ],
  ['caps only numbers', 5, 1234, (v) => h('p', null, typeof v === 'number' && v > 99 ? '99+' : v)],
  ['rounds only numbers', 5, 5.5, (v) => h('p', null, Number.isFinite(v) ? Math.round(v) : v)],
])('a component that %s falls back to plain keys', (_title, first, second, show) => {
  const Template = template(({ v }) => show(v));
  const { render, results } = setUp();
  for (const v of [first, second, second]) render(<Template v={v} />);
  expect(results()).toEqual(['bypass', 'miss', 'hit']);
});

test('deep paths work on frozen props', () => {
  const Template = template(
    ({ product }) => h('p', null, product.price, product.sizes[0], product.unit),
    ['product.price', 'product.sizes[0]'],
  );
  const product = (price, size, unit) =>
    Object.freeze({ price, unit, sizes: Object.freeze([size]) });
  const { render, results } = setUp();
  render(<Template product={product(1, 'S', 'kg')} />);
  render(<Template product={product(2, 'M', 'kg')} />);
  render(<Template product={product(2, 'M', 'lb')} />);
  expect(results()).toEqual(['miss', 'hit', 'miss']);
});

test('a filled value cannot pass for a marker', () => {
  const Template = template(({ v }) => h('p', html(v)));
  const { cache, render } = setUp();
  render(<Template v="a" />);
  const v = `<${MARKER_TAG} i="0"></${MARKER_TAG}>`;
  expect(renderToString(<Template v={v} />, { cache })).toBe(`<p>${v}</p>`);
});

test('contexts, ids, slots and live parts work inside a template', () => {
  const Language = createContext('en');
  const Live = live(jest.fn(({ v }) => <i>{v.toUpperCase()}</i>));
  const Label = ({ v }) => h('label', { id: useId(), lang: useContext(Language) }, v);
  const Template = template(
    ({ v, children }) => h('div', { title: v }, <Label v={v} />, <Live v={v} />, children),
    ['v'],
    { slots: ['children'] },
  );
  const { render, results } = setUp();
  for (const [index, v] of ['hat', 'cap', 'bag'].entries()) {
    const card = h(Template, { v }, <b>{index}</b>);
    render(h(Language.Provider, { value: 'fr' }, ...new Array(index).fill('x'), card));
  }
  expect(results()).toEqual(['miss', 'hit', 'hit']);
});

test('an outer component takes the tags of the values that filled a template', async () => {
  const Template = template(({ v }) => <p>{v}</p>, ['v'], { tags: ({ v }) => [`product:${v}`] });
  const Outer = cached(() => <Template v="cap" />, { name: 'Outer' });
  const { cache, render, results } = setUp();
  render(<Template v="hat" />);
  render(<Outer />);
  render(<Outer />);
  await cache.invalidate({ tags: ['product:cap'] });
  render(<Outer />);
  expect(results('Outer')).toEqual(['miss', 'hit', 'miss']);
});

test('a template falls back if the tags of a component in it depend on a value', () => {
  const Inner = cached(({ v }) => <p>{v}</p>, { name: 'Inner', tags: ({ v }) => [v] });
  const Template = template(({ v }) => <Inner v={v} />);
  const { cache, render } = setUp();
  for (const v of ['hat', 'cap']) render(<Template v={v} />);
  const templates = cache.entries().filter((entry) => entry.name === 'Template');
  expect(templates.map((entry) => entry.tags)).toEqual([['cap'], ['hat']]);
});
