// Server CPU for each request to the front page.
const assert = require('node:assert');
const { once } = require('node:events');
const { isPageHit } = require('../../apps/example-router/test/shop.cjs');

const CONNECTIONS = 8;

let members = 0;

/** Each gives the cookies of one more visitor. */
const VISITORS = {
  guest: async () => undefined,
  member: (shop) => shop.logIn(`Member ${++members}`),
};

async function cpuOf({ child }) {
  child.send('cpu');
  const [microseconds] = await once(child, 'message');
  return microseconds;
}

/** The members log in before the clock starts, and each is used once. */
async function cpuPerRequest(shop, visitor, requests) {
  const cookies = [];
  while (cookies.length < requests) cookies.push(await VISITORS[visitor](shop));
  const connection = async () => {
    while (cookies.length > 0) {
      const answer = await shop.visit('/', cookies.pop());
      assert.equal(answer.status, 200);
      assert(visitor === 'guest' || !isPageHit(answer));
    }
  };
  const before = await cpuOf(shop);
  await Promise.all(Array.from({ length: CONNECTIONS }, connection));
  return ((await cpuOf(shop)) - before) / requests;
}

module.exports = { cpuOf, cpuPerRequest };
