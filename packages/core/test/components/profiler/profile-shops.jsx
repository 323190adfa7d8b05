// A program that profiles shops on real libraries, and prints the names that it would advise.
import { createCache } from '@ssr-cache/core';
import { renderToString } from '@ssr-cache/core/server';
import { load, pageOf, SHOPS, visitor } from '../../../../../test/libraries/shop/shops';

async function namesIn(shop) {
  const cache = createCache({ profile: 1 });
  for (let serial = 0; serial < 3; serial++) {
    const who = visitor(serial, 3);
    renderToString(pageOf(shop, shop.Card, { ...who, loaded: await load(who) }).tree, { cache });
  }
  return cache.profile().components.map(({ name }) => name);
}

async function main() {
  const radix = await namesIn(SHOPS['Radix, Link, data router']);
  const mui = await namesIn(SHOPS['MUI, Redux, Link, react-intl']);
  console.log(JSON.stringify({ radix: radix.sort(), mui: mui.sort() }));
}

void main();
