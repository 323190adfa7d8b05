// Whether a complete body may be stored, and what of it.
import {
  boundaryTraces,
  hasRenderError,
  hasUnfinishedBoundary,
  tracesIn,
} from '../../react-output/boundaries';
import type { Reason, ReasonCode } from '../../telemetry/reasons';
import type { PageAdapter } from '../adapter';
import { breaksHash, hasOtherNonce, isAmbiguous } from '../gaps/checks';
import { cutBody } from '../gaps/cut';
import { fillLine } from '../gaps/fill';
import { findGapValues } from '../gaps/sources';
import { decode, isText } from '../http/encodings';
import type { Fields, ResponseHead } from '../http/fields';
import type { Content } from '../storage/page';
import { responseViewOf, type RequestFacts } from './cacheability';
import { contentOf, hasDigest, isEncoded } from './content';
import { withoutTraceTags } from './trace-tags';

function checkBoundaries(body: Buffer, adapter: PageAdapter): ReasonCode | undefined {
  if (boundaryTraces.areUnknown) return 'unknown-react';
  const traces = tracesIn(body);
  if (hasRenderError(traces, adapter.harmlessDigests)) return 'render-error';
  return hasUnfinishedBoundary(traces) ? 'truncated' : undefined;
}

/** Why the gaps of `content` cannot be filled with other values. `whole` is its body with these. */
function checkGaps(
  { head }: Content,
  whole: { fields: Fields; body: Buffer },
  values: readonly string[],
): ReasonCode | undefined {
  if (!head.hasGaps) return undefined;
  const { fields, body } = whole;
  if (hasDigest(fields) || breaksHash(fields, body, values)) return 'hashed';
  const lines = fillLine([Object.values(head.headers), head.appended].flat(3).join('\n'), values);
  return isAmbiguous(Buffer.from(lines), values) || isAmbiguous(body, values) ? 'nonce' : undefined;
}

/** What to store of a complete response. `baseline` holds the headers of earlier middleware. */
export function determineContent(
  response: ResponseHead & { body: Buffer; baseline: Fields },
  request: RequestFacts,
): Content | Reason {
  const { rule } = request;
  const { adapter } = request.settings;
  const { fields, baseline, body: sent } = response;
  const view = responseViewOf(response, rule);
  const length = view.header('content-length');
  if (length !== undefined && Number(length) !== sent.length) return { code: 'truncated' };
  // The digest is of the encoded bytes, which are not kept.
  if (isEncoded(fields) && hasDigest(fields)) return { code: 'encoding' };
  const plain = decode(sent, view.header('content-encoding'));
  if (typeof plain === 'string') return { code: plain };
  const type = view.header('content-type') ?? 'text/html';
  const isHtml = /^\s*text\/html/i.test(type);
  const body = isHtml && !hasDigest(fields) ? withoutTraceTags(plain) : plain;

  const found = findGapValues({ fields, baseline, body }, request);
  if ('code' in found) return found;
  const values = [...request.nonces, ...found.map(({ value }) => value)];
  const cut = cutBody({ body, gaps: [] }, values);
  const fault = isText(type) ? checkBoundaries(body, adapter) : undefined;
  if (fault) return { code: fault };
  if (isText(type) && hasOtherNonce(cut, values)) return { code: 'nonce' };

  const sources = found.map(({ source }) => source);
  const isCompared = request.isVerified;
  const content = contentOf(response, cut, { baseline, values, sources, adapter, isCompared });
  const code = adapter.refuseBody?.(body, view) ?? checkGaps(content, { fields, body }, values);
  return code ? { code } : content;
}
