// Each shop is visited by many visitors of two tenants, as a string and as a stream.
import { createHash } from 'node:crypto';
import { engineOf } from '@ssr-cache/core/adapter';
import { cached } from '@ssr-cache/core/react';
import { createServer, report } from './serve';
import { load, pageOf, SHOPS, visitor, work } from './shop/shops';

const VISITS = 44;
const LAST_VISITS = 4;
const CARDS = 3;

/** Emotion's cache must end up as it would have, for whatever is rendered with it next. */
function stateOf({ cache }) {
  const state = JSON.stringify([cache?.inserted, cache?.registered]);
  return createHash('sha1').update(state).digest('hex');
}

async function visit(shop) {
  const server = createServer();
  const Card = cached(shop.Card, { name: 'Card' });
  const pages = [];
  for (let serial = 0; serial < VISITS; serial++) {
    if (serial === VISITS - LAST_VISITS) work.stars = 0;
    const tenant = serial % 3 === 0 ? 'south' : 'north';
    const who = { ...visitor(serial, CARDS), tenant, nonce: `n"${serial}`, cart: [serial % CARDS] };
    const page = pageOf(shop, Card, { ...who, loaded: await load(who) });
    if (page.sheet && serial % 4 === 1) {
      pages.push(
        await server.stream(page.tree, (html) => page.sheet.interleaveWithNodeStream(html)),
      );
    } else {
      const html = serial % 2 === 0 ? server.string(page.tree) : await server.stream(page.tree);
      pages.push(page.finish(html) + stateOf(page));
    }
  }
  const liveParts = [...engineOf(server.cache).reporter.meter('component', 'Card').holes.keys()];
  return { pages, lastWork: work.stars, events: server.events, liveParts };
}

report(async () => {
  const results = {};
  for (const [name, shop] of Object.entries(SHOPS)) results[name] = await visit(shop);
  return results;
});
