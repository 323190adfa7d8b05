// The app that the fleet serves. Its database is one file of prices, which the driver rewrites.
const { readFileSync, renameSync, writeFileSync } = require('node:fs');

const PRODUCTS = 20;

function renderPage(id, price) {
  const row = `<li>Product ${id} costs ${price}</li>`;
  return `<!doctype html><h1 data-price="${price}">Product ${id}</h1><ul>${row.repeat(300)}</ul>`;
}

function priceIn(page) {
  return Number(/data-price="(\d+)"/.exec(page)?.[1]);
}

function readPrices(file) {
  return JSON.parse(readFileSync(file, 'utf8'));
}

function writePrices(file, prices) {
  writeFileSync(`${file}.new`, JSON.stringify(prices));
  renameSync(`${file}.new`, file);
}

module.exports = { PRODUCTS, priceIn, readPrices, renderPage, writePrices };
