// Whatever the text and wherever its nonces are, a gzip hit decodes to the page.
import { randomBytes } from 'node:crypto';
import fc from 'fast-check';
import { cleanUp, html, LONG_TEXT, startSite } from './support';

const piece = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.constantFrom('', '\0'.repeat(40), '\xff'.repeat(40), LONG_TEXT, LONG_TEXT.repeat(9)),
);

test('a page with nonces of any length, joined from compressed pieces', async () => {
  const run = async (pieces, lengths) => {
    const pageFor = (nonce) => [...pieces, LONG_TEXT].join(nonce);
    let nonce;
    const before = (_req, res) =>
      res.setHeader('Content-Security-Policy', `script-src 'nonce-${nonce}'`);
    const site = await startSite((req, res) => html(pageFor(nonce))(req, res), undefined, {
      before,
    });
    for (const length of lengths) {
      nonce = randomBytes(length).toString('hex');
      const { text, headers } = await site.get('/', { 'accept-encoding': 'gzip' });
      expect(text === pageFor(nonce)).toBe(true);
      // The pieces are made for the first hit's length. With another the page is sent plain.
      if (site.arrivals > 1 && length === lengths[1])
        expect(headers['content-encoding']).toBe('gzip');
    }
    expect(site.renders).toBe(1);
  };
  const lengths = fc.array(fc.integer({ min: 12, max: 14 }), { minLength: 4, maxLength: 4 });
  const pieces = fc.array(piece, { minLength: 1, maxLength: 8 });
  await fc.assert(fc.asyncProperty(pieces, lengths, run).afterEach(cleanUp), {
    seed: 5,
    numRuns: 40,
  });
});
