// Which App Router answers count as one page.
import { withSortedParts } from '../../core/src/react-output/stream-order';
import { withSortedData } from '../src/pages/payload';

const RSC = 'text/x-component';
const rows = (...lines) => lines.map((line) => `${line}\n`).join('');
const areSame = (a, b, type = RSC) =>
  withSortedParts(withSortedData(a, type)) === withSortedParts(withSortedData(b, type));

const PAGE = rows('0:["$L1","$L2"]', '1:["$3"]', '3:"hat"', '2:"cap"');
const RENUMBERED = rows('0:["$La","$L1"]', '1:"cap"', '2:"hat"', 'a:["$2"]');

test('rows may come in any order, with any ids', () => {
  expect(areSame(PAGE, RENUMBERED)).toBe(true);
  expect(areSame('1:T3,a\nb0:"$1:x"\n', '0:"$2:x"\n2:T3,a\nb')).toBe(true);
});

test.each([
  ['rows that change places', PAGE, rows('0:["$L2","$L1"]', '1:["$3"]', '3:"hat"', '2:"cap"')],
  ['text that looks like a reference', rows('0:"$$1"'), rows('0:"$$2"')],
  ['a quoted reference in text', rows('0:"a\\"$1"'), rows('0:"a\\"$2"')],
  ['names that look like references', rows('0:{"$1":0}'), rows('0:{"$2":0}')],
  ['a text row that looks like a reference', '0:T4,"$1"', '0:T4,"$2"'],
  ['numbers and dates', rows('0:["$n1","$D1"]'), rows('0:["$n2","$D2"]')],
  ['paths into a row', rows('0:"$1:a"', '1:{}'), rows('0:"$1:b"', '1:{}')],
  ['rows that nothing refers to', PAGE + rows('8:0', '9:"ann"'), PAGE + rows('8:0', '9:"bob"')],
  ['hints', rows(':HL["/a.css"]') + PAGE, rows(':HL["/b.css"]') + PAGE],
  [
    'the items of a stream',
    rows('0:"$1"', '1:X', '1:1', '1:2'),
    rows('0:"$1"', '1:X', '1:2', '1:1'),
  ],
  ['references of an unknown kind', rows('0:"$z1"', '1:1', '2:2'), rows('0:"$z1"', '2:1', '1:2')],
  ['unfinished rows', `${PAGE}5:"ann`, `${PAGE}5:"bob`],
])('%s make two pages', (_name, a, b) => {
  expect(areSame(a, b)).toBe(false);
});

test('a late title may come before any part, but must be the same', () => {
  const [shell, title] = [
    '<!--$?--><template id="B:0"></template><!--$?--><template id="B:1"></template>',
    '<title>Hats</title>',
  ];
  const part = (id) =>
    `<div hidden id="S:${id}">${id}</div><script>$RC("B:${id}","S:${id}")</script>`;
  const early = shell + title + part(0) + part(1);
  expect(areSame(early, shell + part(1) + title + part(0), 'text/html')).toBe(true);
  expect(areSame(early, early.replace('Hats', 'Caps'), 'text/html')).toBe(false);
});

test('the script that follows streamed icons may stand anywhere', () => {
  const icons = `<script>document.querySelectorAll('body link[rel="icon"]').forEach(move)</script>`;
  const payload = `<script>self.__next_f.push([1,${JSON.stringify(PAGE)}])</script>`;
  expect(areSame(`${icons}<p></p>${payload}`, `<p></p>${payload}${icons}`, 'text/html')).toBe(true);
  expect(areSame(`<p></p>${payload}`, `<p></p>${payload}${icons}`, 'text/html')).toBe(false);
});

test('a part whose piece comes late may be sent before or after another', () => {
  const shell = '<!--$?--><template id="B:0"></template><!--$?--><template id="B:1"></template>';
  const whole = '<div hidden id="S:0">Cart</div><script>$RC("B:0","S:0")</script>';
  const begun = '<div hidden id="S:1"><template id="P:2"></template></div>';
  const ended = (text) =>
    `<div hidden id="S:2">${text}</div><script>$RS("S:2","P:2")</script><script>$RC("B:1","S:1")</script>`;
  const page = shell + whole + begun + ended('Hat');
  expect(areSame(page, shell + begun + whole + ended('Hat'), 'text/html')).toBe(true);
  expect(areSame(page, shell + begun + whole + ended('Cap'), 'text/html')).toBe(false);
});

test('plain text is not taken for rows', () => {
  expect(areSame(PAGE, RENUMBERED, 'text/plain')).toBe(false);
});

describe('in HTML', () => {
  const script = (text) => `<script>self.__next_f.push([1,${JSON.stringify(text)}])</script>`;
  const place = (id, fallback = '') =>
    `<!--$?--><template id="B:${id}"></template>${fallback}<!--/$-->`;
  const part = (id, text) =>
    `<div hidden id="S:${id}">${text}</div><script>$RC("B:${id}","S:${id}")</script>`;
  const shell = place(0) + place(1);
  const page = shell + part(0, place(2)) + part(1, place(3)) + part(2, 'hat') + part(3, 'cap');

  test('the payload may be cut anywhere', () => {
    const cut = `<p>${script(RENUMBERED.slice(0, 7))}</p>${script(RENUMBERED.slice(7))}`;
    expect(areSame(`<p></p>${script(PAGE)}`, cut, 'text/html')).toBe(true);
    expect(areSame(script(PAGE), script(PAGE.replace('hat', 'hut')), 'text/html')).toBe(false);
  });

  test('inner parts may have other ids, but not other places or fallbacks', () => {
    const start = shell + part(1, place(2)) + part(0, place(3));
    expect(areSame(page, start + part(2, 'cap') + part(3, 'hat'), 'text/html')).toBe(true);
    expect(areSame(page, start + part(2, 'hat') + part(3, 'cap'), 'text/html')).toBe(false);
    expect(areSame(page, page.replace(place(2), place(2, 'ann')), 'text/html')).toBe(false);
  });
});
