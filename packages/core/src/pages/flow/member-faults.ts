// What follows when members turn out not to get one page: for that member, that page, or the whole rule.
import type { EntryMeta } from '../../cache/entry';
import { digest } from '../../keys/key-of';
import { sharingTag } from '../../keys/tags';
import { runInScope } from '../../request/scope';
import type { Difference } from '../../telemetry/meter';
import type { Reason } from '../../telemetry/reasons';
import { nextSequence } from '../../util/sequence';
import { GUESTS, stoppedKey, turnedAwayKey, type Member } from '../personal/members';
import { createPage, withEvidence, type Found } from '../storage/page';
import { createNote, type Note, type Sharing } from '../storage/sharing';
import { onPage } from './disputes';
import { isChecked } from './member-hits';
import type { KeyedRequest } from './request';

/** With one more, the page is closed. */
const MAX_OUTSIDERS = 64;
/** An app purges a page soon after it has deleted it, and other processes hear of that a little later. */
const PURGE_GRACE_MS = 5000;

export function sharingTagsOf({ route, key }: KeyedRequest): [ofRule: string, ofPage: string] {
  return [sharingTag(route.rule.name), sharingTag(digest(key.base))];
}

/** Outside the request, which has written nothing. A store that fails has reported that itself. */
function purge({ middleware }: KeyedRequest, tag: string): void {
  const what = { ownTags: [tag], isImplicit: true };
  runInScope(undefined, () => middleware.engine.purge(what)).catch(() => {});
}

/** The page for a request whose render has this `Vary` and these inputs, whoever may be served it. */
export function heldFor(
  request: KeyedRequest,
  vary = '',
  inputs: readonly string[] = [],
): Found | undefined {
  const { store } = request.middleware;
  const key = request.key.keyFor(store.varyWith(request.key, vary, inputs));
  const page = store.pageAt(key);
  return page && { key, page };
}

/** Other processes serve an open page from memory, so only a purge makes them read this one. */
function replace(request: KeyedRequest, { key, page }: Found, sharing: Sharing): void {
  const { store } = request.middleware;
  const index = store.indexOf(request.key);
  if (page.sharing?.state === 'open') purge(request, sharingTagsOf(request)[1]);
  const sequence = nextSequence();
  const isClosed = sharing.state === 'closed';
  const expiresAt = isClosed ? page.lifetime.freshUntil : page.expiresAt;
  const content = isClosed ? { head: page.head, body: Buffer.alloc(0), encoded: {} } : page;
  const changed = createPage({ ...page, sequence, expiresAt }, content, { ...page, sharing });
  store.entries.put(key, withEvidence(changed, page.evidence));
  if (index) store.entries.put(request.key.indexKey, { ...index, sequence });
}

const MEMBERS_DIFFER: Reason = { code: 'members-differ' };

/** A newcomer who differs from an open page may have a layout of their own. Anyone else shows a fault of the page's. */
export function noteDifference(
  request: KeyedRequest,
  member: Member,
  held: Found,
  difference: Difference,
): Reason {
  const { sharing, head, lifetime } = held.page;
  const isKnown = sharing?.state === 'closed' || sharing?.outsiders.includes(member.id);
  if (!sharing || isKnown || lifetime.freshUntil <= Date.now()) return MEMBERS_DIFFER;
  request.route.meter.mismatch(onPage(request, difference));
  const isNewcomer = sharing.state === 'open' && !isChecked(request, member, head);
  const staysOpen = isNewcomer && sharing.outsiders.length < MAX_OUTSIDERS;
  const outsiders = [...sharing.outsiders, member.id];
  replace(request, held, staysOpen ? { ...sharing, outsiders } : { ...sharing, state: 'closed' });
  return MEMBERS_DIFFER;
}

/** A purge of one of `tags` that follows at once shows that the page was deleted or moved, and lifts the stop. */
function stopRule(request: KeyedRequest, tags: readonly string[] = []): Reason {
  const { middleware, route } = request;
  const { name } = route.rule;
  const own: string[] = sharingTagsOf(request);
  const stop = (liftedBy: string[]): void => {
    const meta = { name, sequence: nextSequence(), tags: liftedBy, expiresAt: Infinity };
    middleware.store.entries.put(
      stoppedKey(name),
      createNote({ ...meta, layer: 'page' }, { time: Date.now() }),
    );
  };
  stop(tags.filter((tag) => !own.includes(tag)));
  const confirm = (): unknown => middleware.members.isStopped(name) && stop([]);
  if (tags.length > 0) runInScope(undefined, () => setTimeout(confirm, PURGE_GRACE_MS).unref());
  purge(request, sharingTagsOf(request)[0]);
  const excerpts = `one member was turned away from ${route.path}, which another was given`;
  route.meter.mismatch({ excerpts, place: 'the status, which only an access check explains' });
  return { code: 'access-check' };
}

/** Guests are one member, but what they bring may differ. */
function isOther(id: string, member: Member): boolean {
  return id !== member.id || id === GUESTS;
}

/** For an answer such as a 403 or a redirect. The page may be given to another before it, or after. */
export function noteTurnedAway(
  request: KeyedRequest,
  member: Member,
  { status, inputs }: { status: number; inputs: readonly string[] },
  meta: EntryMeta,
): void {
  const { key, middleware } = request;
  const isDenial = status === 401 || status === 403;
  const { store, engine, members } = middleware;
  if (engine.purgeHistory.wasPurgedSince(meta) || members.isStopped(meta.name)) return;
  const held = heldFor(request, '', inputs) ?? heldFor(request);
  const { sharing, lifetime } = held?.page ?? {};
  // A member's own write, such as a deletion, explains it.
  const isCurrent =
    lifetime && lifetime.freshUntil > Date.now() && lifetime.bornAt > request.wroteHereAt;
  if (isCurrent && sharing?.witnesses.some((each) => isOther(each.member, member))) {
    return void stopRule(request, isDenial ? [] : held?.page.tags);
  }
  if (held) store.drop(held);
  const vary = store.varyWith(key, '', inputs);
  const turnedAway = { member: member.id, vary, selector: key.selectorFor(vary), isDenial };
  store.entries.put(turnedAwayKey(key.base), createNote(meta, { time: Date.now(), turnedAway }));
}

/** Why a page that this member was given cannot be shared. */
export function checkGiven(request: KeyedRequest, member: Member): Reason | undefined {
  const { key, middleware, route } = request;
  if (middleware.members.isStopped(route.rule.name)) return { code: 'access-check' };
  const entry = middleware.store.entries.get(turnedAwayKey(key.base)) as Note | undefined;
  const { time = 0, turnedAway } = entry?.note ?? {};
  if (!entry || !turnedAway || time <= request.wroteHereAt) return undefined;
  // A page that was not there had none of the tags by which its making is announced.
  const mayBeNew =
    !turnedAway.isDenial && middleware.engine.purgeHistory.hasAnySince(entry.sequence);
  if (mayBeNew || !isOther(turnedAway.member, member)) return undefined;
  return turnedAway.selector === key.selectorFor(turnedAway.vary) ? stopRule(request) : undefined;
}
