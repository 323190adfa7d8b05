// A CDN may keep an answer only if a purge of any of its tags will find it there.
import { appTag, appTagsOf } from '../../keys/tags';
import { nextSequence } from '../../util/sequence';
import { linesOf, type Fields, type ResponseHead } from '../http/fields';
import { CDN_REFUSAL, formatTagHeader, parseTagHeader } from '../http/tag-header';
import type { Page } from '../storage/page';
import type { RuledRequest } from './request';

/** Stale, or purged since it was begun: the CDN's own purge may be over already. */
function isOutdated({ answer, middleware }: RuledRequest): boolean {
  if (!answer || answer.expiresAt <= Date.now()) return true;
  return middleware.engine.purgeHistory.wasPurgedSince(answer);
}

/** Sets the `tagHeader` when the headers go out, after a miss has been copied. */
export function sendTags(request: RuledRequest): void {
  const { exchange, middleware } = request;
  const { method, outgoing } = exchange;
  const name = middleware.settings.tagHeader;
  if (!name || (method !== 'GET' && method !== 'HEAD')) return;
  exchange.onHead(() => {
    const own = parseTagHeader(name, linesOf(outgoing.getHeader(name)));
    const known = appTagsOf(request.answer?.tags ?? [...request.dependencies.tags]);
    const value = formatTagHeader(name, [...own, ...known]);
    if (value) outgoing.setHeader(name, value);
    if (value !== undefined && !isOutdated(request)) return;
    for (const [control, refusal] of CDN_REFUSAL) outgoing.setHeader(control, refusal);
  });
}

export function noteHitForCdn(request: RuledRequest, { tags, lifetime }: Page): void {
  if (!request.middleware.settings.tagHeader) return;
  request.answer = { tags, sequence: nextSequence(), expiresAt: lifetime.freshUntil };
}

/** `isRendered` says that the app has the whole body by now, so that no tag is still to come. */
export function noteMissForCdn(
  request: RuledRequest,
  head: ResponseHead,
  isRendered: boolean,
): void {
  const { middleware, dependencies, scope } = request;
  const name = middleware.settings.tagHeader;
  if (!name) return;
  const lines = head.fields.get(name.toLowerCase())?.lines ?? [];
  dependencies.add(parseTagHeader(name, lines).map(appTag));
  const { tags, expiresAt, refusal } = dependencies;
  if (!isRendered || refusal) return;
  request.answer = { tags: [...tags], sequence: scope.sequence, expiresAt };
}

/** The `no-store` that is meant for the CDN must not keep the page out of this cache. */
export function withoutCdnRefusal(request: RuledRequest, head: ResponseHead, sent: Fields): Fields {
  if (!request.middleware.settings.tagHeader) return sent;
  const fields: Fields = new Map(sent);
  for (const control of CDN_REFUSAL.map(([name]) => name.toLowerCase())) {
    const own = head.fields.get(control);
    if (own) fields.set(control, own);
    else fields.delete(control);
  }
  return fields;
}
