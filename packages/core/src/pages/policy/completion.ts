// Middleware that sees an answer on its way out may read or rewrite the body. So it is shown a hit as
// the app gave it, and what the cache adds is added afterwards, if the body is still the same.
import { linesOf, mergeTokens, type HeaderReader, type HeaderValues } from '../http/fields';
import { DIGEST_HEADERS, weaken } from './content';
import type { Reply } from './reply';

/**
 * The headers to set for `reply` to take the place of its plain form, which has come back with the
 * headers `sent`. There are none if those speak of its exact bytes.
 */
export function completionOf(reply: Reply, sent: HeaderReader): HeaderValues | undefined {
  const textOf = (name: string): string => {
    const value = sent.getHeader(name);
    return value === undefined ? '' : linesOf(value).join(', ');
  };
  if (textOf('content-encoding') || DIGEST_HEADERS.some(textOf)) return undefined;
  const coding = reply.headers['Content-Encoding'];
  if (coding && /no-transform/i.test(textOf('cache-control'))) return undefined;

  const headers: HeaderValues = {};
  const { ETag: ownTag, 'Content-Length': length } = reply.headers;
  const etag = textOf('etag') || ownTag;
  if (etag) headers.ETag = coding ? weaken(String(etag)) : etag;
  if (length) headers['Content-Length'] = length;
  if (coding) headers['Content-Encoding'] = coding;
  const vary = textOf('vary');
  const hasLostVary = reply.origin.isCompressible && vary !== reply.origin.vary;
  if (hasLostVary) headers.Vary = mergeTokens(vary, 'Accept-Encoding');
  return headers;
}
