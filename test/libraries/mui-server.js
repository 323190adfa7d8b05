// Renders the MUI page until the cache is warm, and gives the last visitor's.
import { createServer, report } from './serve';
import { visitor } from './shop/catalog';
import { muiPage } from './shop/mui-page';
import * as styles from './shop/styles';

const VISITS = 20;
const CARDS = 4;

report(async () => {
  const server = createServer();
  let page;
  for (let serial = 0; serial < VISITS; serial++) {
    const who = { ...visitor(serial, CARDS), cart: [1] };
    const { wrap, finish } = styles[process.argv[3]](who);
    server.events.length = 0;
    const html = finish(`<div id="root">${server.string(wrap(muiPage(who)))}</div>`);
    page = { html, visitor: who };
  }
  return { ...page, events: server.events };
});
