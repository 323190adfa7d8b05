// Makes a new entry of a recording, and files it in both tiers.
import type { EntryMeta } from '../../cache/entry';
import { keyOfAliases } from '../../keys/aliases';
import type { Reason } from '../../telemetry/reasons';
import { isProduction, warnOnce } from '../../util/warn';
import { keyProps, keyPropsWith, objectsOfProps } from '../key/instance';
import { memoryKeyOf, type KeyScope } from '../key/lookup';
import { createComponentEntry, type EntryContent } from '../plan/entry';
import type { SiteVariant } from '../plan/plan';
import type { Read } from '../plan/site';
import { objectsOfReads } from '../record/frame';
import { keyForStore, sharedKeyOf } from '../sharing/shared-keys';
import { noteOrder } from '../sharing/store-listing';
import { recordTemplate } from '../template/record';
import type { CommitContext, PendingRecording } from './pending';

/** What a planned recording is to add to the cache. */
export interface Draft {
  variant: SiteVariant;
  content: EntryContent;
  meta: EntryMeta;
}

function scopeOf(
  pending: PendingRecording,
  reads: readonly Read[],
  mode: string,
): KeyScope | undefined {
  const { state, recording } = pending;
  const set = state.readSets.intern(reads.map(({ use }) => use));
  if (!set) return undefined;
  const keys = new Map(reads.map(({ use, key }) => [use.context, key]));
  const contexts = set.uses.map(({ context }) => keys.get(context)).join('');
  const lists = objectsOfReads(
    set.uses.flatMap(({ context }) => recording.reads.get(context) ?? []),
  );
  const aliases = lists.length > 0 ? keyOfAliases(lists, objectsOfProps(pending, pending)) : '';
  return { mode, set, contexts: contexts + aliases };
}

function file(
  { engine, context, memos }: CommitContext,
  pending: PendingRecording,
  { variant, content, meta }: Draft,
  scope: KeyScope,
): Reason | undefined {
  const { state, key, recording } = pending;
  const { entries } = state.registry;
  noteOrder(state, content.plan, recording.needsDeep);

  const isShared = engine.settings.store && !recording.needsDeep && state.isWorthSharing;
  const storeKey = isShared ? keyForStore(pending, context, memos) : undefined;
  const sharedKey = storeKey && sharedKeyOf(state, scope, storeKey);
  const entry = createComponentEntry(meta, content, variant.unproven);
  const refusal = entries.put(memoryKeyOf(state, scope, key), entry, sharedKey);
  if (refusal) return refusal;
  const wanted = {
    subject: state.keyPrefix + key,
    variant: scope.mode + scope.contexts,
    sequence: meta.sequence,
  };
  const whyAgain = engine.misses.noteStored(wanted, entry.tags, entry.expiresAt);
  const reads = scope.set.named ?? [];
  if (!sharedKey || reads.length === 0) return whyAgain;

  // A new process does not know which contexts to key on, and asks under none.
  const empty = state.readSets.intern([]);
  const listKey = empty && sharedKeyOf(state, { ...scope, set: empty, contexts: '' }, storeKey);
  if (listKey) entries.namespace.share(listKey, { ...meta, bytes: 0, reads });
  return whyAgain;
}

/** Turns the draft into a template, or says why it cannot be one. */
function makeTemplate(
  { context, isStatic }: CommitContext,
  pending: PendingRecording,
  { content }: Draft,
): Reason | undefined {
  const made = recordTemplate({ ...pending, plan: content.plan, context, isStatic });
  if (!('code' in made)) return void Object.assign(content, made);
  if (made.code !== 'template') return made;

  pending.state.usesPlainKeys = true;
  const { name } = pending.state.options;
  const message = `${name} is keyed on its templateProps instead, because ${made.detail}.`;
  if (!isProduction()) warnOnce(`template ${name}`, message);
  return made;
}

/** Gives why the recording was not stored as it was meant to be, or why its misses repeat. */
export function storeEntry(
  render: CommitContext,
  pending: PendingRecording,
  draft: Draft,
): Reason | undefined {
  const { state, recording, values } = pending;
  const scope = scopeOf(pending, draft.variant.reads, render.mode);
  if (!scope) return { code: 'too-many-contexts' };
  // It had no live part for so long that it was recorded without `deep`. The next recording has it.
  const lacksDeep = state.isDeep && recording.options.mode !== 'deep';
  if (lacksDeep && state.hasHoles) return { code: 'incomplete' };
  // With the memo of its own kind of key, which a later use may have changed.
  const memo = pending.isAbridged ? render.memos.abridged : render.memos.whole;
  const keyedNow = keyPropsWith(pending, render.context, memo);
  // A template that fell back earlier in this render is keyed anew.
  const isRekeyed = values.length > 0 && state.usesPlainKeys;
  if ('code' in keyedNow || (keyedNow.key !== pending.key && !isRekeyed)) {
    state.largeProps = 'changing';
    return { code: 'props-changed' };
  }

  const noTemplate = keyedNow.values.length > 0 ? makeTemplate(render, pending, draft) : undefined;
  if (noTemplate?.code === 'template-value') return noTemplate;
  // Where no template can be made, this render is stored with its values in the key.
  const isOutdated = noTemplate || pending.isAbridged !== (state.largeProps === 'shared');
  const keyed = isOutdated ? keyProps(pending, render.context, render.memos) : keyedNow;
  const refusal = 'code' in keyed ? keyed : file(render, { ...pending, ...keyed }, draft, scope);
  return noTemplate ?? refusal;
}
