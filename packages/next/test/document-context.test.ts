import { getCache } from '@ssr-cache/next';
import { withDocumentCache } from '@ssr-cache/next/document';

test("a document's `context` gets a Fetch request too", async () => {
  const Document = Object.assign(() => null, { getInitialProps: async () => ({}) });
  const context = jest.fn((_req, { request }) => ({ cookie: request.headers.get('cookie') }));
  const req = { method: 'GET', url: '/', headers: { host: 'shop.test', cookie: 'user=ann' } };
  await withDocumentCache(Document, { context }).getInitialProps({ req, renderPage() {} });
  await getCache().close();
  expect(context).toHaveReturnedWith({ cookie: 'user=ann' });
});
