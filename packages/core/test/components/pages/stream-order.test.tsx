// Key verification of a stream whose parts come in the order in which their data is ready.
import { setTimeout as sleep } from 'node:timers/promises';
import { lazy, Suspense } from 'react';
import { renderToPipeableStream } from 'react-dom/server';
import { cachedData } from '@ssr-cache/core';
import { startSite } from '../../pages/support';

const ALL = { ttl: '1m', key: () => 'all' };

/** On cold data the second part comes first. `textOf` gives the first part's text. */
function shop(textOf, { Tag = 'p', Parent = 'main', before = undefined } = {}) {
  const get = cachedData((text, ms) => sleep(ms, text), { name: 'text' });
  function part(text, ms) {
    const Part = lazy(async () => {
      const loaded = await get(text, ms);
      // So that no part is ready in time for the shell.
      await sleep(20);
      return { default: () => <Tag title={loaded} /> };
    });
    return (
      <Suspense>
        <Part />
      </Suspense>
    );
  }
  function app(req, res) {
    const page = (
      <Parent>
        {part(textOf(req), 150)}
        {part('offers', 1)}
      </Parent>
    );
    const stream = renderToPipeableStream(page, {
      nonce: req.nonce,
      onShellReady: () => stream.pipe(res.setHeader('Content-Type', 'text/html')),
    });
  }
  return startSite(app, ALL, { before });
}

function setNonce(req, res) {
  req.nonce = `0123456789abcdef${req.headers.cookie.slice(-3)}`;
  res.setHeader('Content-Security-Policy', `script-src 'nonce-${req.nonce}'`);
}

test.each([
  ['parts', {}],
  ['table rows', { Tag: 'tr', Parent: 'tbody' }],
  ['parts with a nonce', { before: setNonce }],
])('the same %s in another order are the same page', async (_name, options) => {
  const site = await shop(() => 'hats', options);
  const cold = await site.get('/', { cookie: 'id=ann' });
  const warm = await site.get('/', { cookie: 'id=bob' });
  const offersComeFirst = ({ text }) => text.indexOf('offers') < text.indexOf('hats');
  expect([cold, warm].map(offersComeFirst)).toEqual([true, false]);
  const expected = warm.text.replaceAll('bob', 'eve');
  expect(await site.see('/', { cookie: 'id=eve' })).toBe(`hit: ${expected}`);
});

test('a part that differs on cold data keeps the page from being shared', async () => {
  const site = await shop((req) => req.headers.cookie.match(/ann|bob/)[0]);
  for (const cookie of ['id=bob', 'id=ann-phone', 'id=ann-laptop']) await site.get('/', { cookie });
  const { outcome, text } = await site.get('/', { cookie: 'id=bob-phone' });
  expect([outcome, text.includes('"bob"')]).toEqual(['miss', true]);
  expect(site.reasons()).toContain('key-too-coarse');
});
