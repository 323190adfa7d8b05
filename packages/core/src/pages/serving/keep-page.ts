import type { Dependencies } from '../../request/dependencies';
import type { ResponseView } from '../config/adapter';
import { decode } from '../http/encodings';
import { mergeTokens, readFields, textOf, type Fields } from '../http/fields';
import { fillMarks, isAmbiguous } from '../http/nonces';
import { contentOf, hasDigest, isEncoded, type Snapshot } from '../policy/content';
import { expiryOf, lifetimeOf } from '../policy/freshness';
import {
  refuseAuthorized,
  refuseBody,
  refuseHead,
  refusePersonalHeaders,
  type Refusal,
} from '../policy/refusals';
import { createPage, type Content, type Found } from '../storage/page';
import type { Visit } from './visit';

/** What became of the app's answer. */
export interface Render {
  snapshot: Snapshot;
  content: Content;
  dependencies: Dependencies;
  renderMs: number;
}

export function viewOf({ route }: Visit, { status, fields }: Snapshot): ResponseView {
  return { status, header: (name) => textOf(fields, name), trustKey: route.rule.trustKey };
}

/** Why a response with this head cannot be stored, if it cannot. */
export function judgeHead(visit: Visit, snapshot: Snapshot): Refusal | undefined {
  const { rule } = visit.route;
  const { adapter, isIgnoredCookie } = visit.layer.settings;
  const view = viewOf(visit, snapshot);
  const isAuthorized = rule.ttl === undefined && visit.address.headers.authorization !== undefined;
  const refusal =
    refuseHead(view, rule, adapter) ??
    refusePersonalHeaders(visit.res, visit.nonces, isIgnoredCookie) ??
    (isAuthorized ? refuseAuthorized(view) : undefined);
  if (refusal || rule.ttl !== undefined) return refusal;
  const best = { expiresAt: Infinity, canValidate: true };
  return lifetimeOf(view, rule, best, Date.now()) ? undefined : { code: 'no-lifetime' };
}

/**
 * The same, once earlier middleware has had its say: that is when sessions set their cookie.
 * A `Vary` that it adds then selects the page too.
 */
export function judgeSentHead(visit: Visit, snapshot: Snapshot): Refusal | undefined {
  const fields = readFields(visit.res);
  const vary = mergeTokens(textOf(snapshot.fields, 'vary') ?? '', textOf(fields, 'vary') ?? '');
  if (vary) snapshot.fields.set('vary', { name: 'Vary', lines: [vary] });
  return judgeHead(visit, { ...snapshot, fields: new Map([...snapshot.fields, ...fields]) });
}

/** The content of a complete response, or why it has none that can be stored. */
export function judgeBody(
  visit: Visit,
  snapshot: Snapshot,
  baseline: Fields,
  sent: Buffer,
): Content | Refusal {
  const { nonces, layer } = visit;
  const view = viewOf(visit, snapshot);
  const length = view.header('content-length');
  if (length !== undefined && Number(length) !== sent.length) return { code: 'truncated' };
  // The digest is of the encoded bytes, which are not kept.
  if (isEncoded(snapshot.fields) && hasDigest(snapshot.fields)) return { code: 'encoding' };
  const body = decode(sent, view.header('content-encoding'));
  if (typeof body === 'string') return { code: body };
  const code = refuseBody(body, view, nonces, layer.settings.adapter);
  if (code) return { code };
  const content = contentOf(snapshot, body, { baseline, nonces, adapter: layer.settings.adapter });
  if (!content.head.hasNonce) return content;
  const { headers, appended } = content.head;
  const lines = fillMarks([Object.values(headers), appended].flat(3).join('\n'), nonces);
  const texts = [lines, body.toString('latin1')];
  return texts.some((text) => isAmbiguous(text, nonces)) ? { code: 'nonce' } : content;
}

export function keepPage(visit: Visit, render: Render): Found | Refusal {
  const { snapshot, content, dependencies, renderMs } = render;
  const { rule, path } = visit.route;
  const now = Date.now();
  const { expiresAt } = dependencies;
  const canValidate = expiresAt === Infinity && !content.head.hasNonce;
  const lifetime = lifetimeOf(viewOf(visit, snapshot), rule, { expiresAt, canValidate }, now);
  if (!lifetime) return { code: 'no-lifetime' };

  const { date } = visit.exchange.scope;
  const tags = [...dependencies.tags];
  const meta = { name: rule.name, date, tags, expiresAt: expiryOf(lifetime, now) };
  const page = createPage(meta, content, { path, lifetime, renderMs });
  const placement = visit.layer.shelf.put(visit.address, page);
  return 'key' in placement ? { key: placement.key, page } : { code: placement.refusal };
}
