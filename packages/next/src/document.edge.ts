import type * as node from './document';

/** The Edge runtime has no cache, and allows a document no `getInitialProps`. */
export const withDocumentCache: typeof node.withDocumentCache = (Document) => Document;
