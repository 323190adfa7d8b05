import { getCache, metricsHandler, withSsrCache } from '@ssr-cache/next';
import { withDocumentCache } from '@ssr-cache/next/document';

const Document = () => null;

test('mistakes in set-up name their fix', () => {
  const unprepared = {
    get server() {
      throw new Error('prepare() must be called before performing this operation');
    },
  };
  expect(() => withSsrCache(unprepared)).toThrow('await app.prepare()');
  expect(() => withDocumentCache(undefined)).toThrow('pages/_document');
  expect(() => withDocumentCache(Document, { maxbytes: 1 })).toThrow('`maxbytes` is not an option');
  expect(() => getCache()).toThrow('withDocumentCache');
  expect(() => metricsHandler({ token: undefined })(new Request('http://shop.test'))).toThrow(
    '`token`',
  );
});

test('withDocumentCache makes the cache at once, and leaves the document as it was', async () => {
  withDocumentCache(Document, { maxBytes: 1000, metrics: { token: 'secret' } });
  expect(getCache().stats().maxBytes).toBe(1000);
  expect(Document.getInitialProps).toBeUndefined();

  const ask = (headers) => metricsHandler()(new Request('http://shop.test', { headers }));
  expect((await ask({})).status).toBe(401);
  expect((await ask({ authorization: 'Bearer secret' })).status).toBe(200);
  await getCache().close();
});
