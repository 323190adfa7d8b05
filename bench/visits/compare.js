// Compares an answer with the uncached one.
const assert = require('node:assert');
const { randomUUID } = require('node:crypto');
const { decode, withoutIds, withoutOrder } = require('./normalise');
const { outcomeOf } = require('./replay');

const EXCERPT = 80;

const textOf = (answer) => `${answer.status}\n${withoutOrder(answer)}`;

/** Says where the two first differ, if they do. */
function differenceOf(expected, actual) {
  const wanted = textOf(expected);
  const got = textOf(actual);
  if (wanted === got) return undefined;

  let at = 0;
  while (wanted[at] === got[at]) at++;
  const excerpt = (text) => JSON.stringify(text.slice(Math.max(0, at - EXCERPT), at + EXCERPT));
  const { kind, path } = actual.request;
  const title = `${kind}, ${path}, ${outcomeOf(actual)}`;
  return `${title}\n  expected ${excerpt(wanted)}\n  received ${excerpt(got)}`;
}

function withBody(answer, change) {
  const headers = { ...answer.headers, 'content-encoding': undefined };
  return { ...answer, headers, bytes: Buffer.from(change(decode(answer))) };
}

/** Spoils real answers in ways that a cache could, and fails unless each is noticed. */
function checkComparison(answers) {
  const page = answers.find(({ request }) => request.kind === 'HTML with a cart');
  const payload = answers.find(({ request }) => request.kind === 'navigation');
  const faults = [
    ['status', page, { ...page, status: 500 }],
    ["another's cart", page, withBody(page, (body) => body.replaceAll(page.cartId, randomUUID()))],
    ['cart size', page, withBody(page, (body) => body.replace(/\d<\/output>/, '9</output>'))],
    ['price', payload, withBody(payload, (body) => body.replace('.00"', '.01"'))],
    ['unplaced part', page, withBody(page, (body) => body.replace('$RC("B:1"', '$RC("B:99"'))],
    ['lost row', payload, withBody(payload, (body) => body.replace(/.*\n$/, ''))],
  ];
  for (const [name, answer, spoiled] of faults) {
    assert(differenceOf(answer, spoiled), `The comparison missed a fault: ${name}.`);
  }
  const copy = withBody(page, (body) => body);
  assert.equal(differenceOf(page, copy), undefined);
}

function count(tally, expected, actual) {
  tally.compared++;
  if (expected.status === actual.status && withoutIds(expected) === withoutIds(actual)) return;
  const difference = differenceOf(expected, actual);
  if (difference) tally.differences.push(difference);
  else tally.reordered++;
}

/** As a control, uncached answers are also held against the first to the same request. */
function createTallies() {
  const firstAnswers = new Map();
  const cached = { compared: 0, reordered: 0, differences: [] };
  const control = { compared: 0, reordered: 0, differences: [] };
  function add(expected, actual) {
    // Two error pages would be equal too.
    assert.equal(expected.status, 200, `The uncached shop failed at ${expected.request.path}.`);
    count(cached, expected, actual);
    const first = firstAnswers.get(expected.request);
    if (first) count(control, first, expected);
    else firstAnswers.set(expected.request, expected);
  }
  return { add, cached, control };
}

module.exports = { checkComparison, createTallies };
