import { withDocumentCache } from '@ssr-cache/next/document';
import Document from 'next/document';

export default process.env.FIXTURE_SERVER === 'uncached' ? Document : withDocumentCache(Document);
