/** Why a component skipped the cache, or why its markup was not stored. */
export type ComponentCode =
  | ('key' | 'unkeyable-prop' | 'key-too-large' | 'no-context' | 'unprofitable' | 'mismatch')
  | ('template' | 'template-value' | 'props-changed' | 'id-in-props' | 'too-many-contexts')
  | ('incomplete' | 'too-large' | 'expired' | 'invalidated' | 'render-error' | 'aborted')
  | ('error' | 'disabled' | 'too-deep' | 'dropped' | 'dev' | 'draft')
  | ('all-live' | 'probation' | 'recording-budget');

/** Why a part of a cached component is rendered on every request. */
export type HoleCause =
  | ('slot' | 'reads-slot' | 'live' | 'skip-cache' | 'suspense' | 'context' | 'mutated-context')
  | ('request-context' | 'nested' | 'suspends' | 'legacy' | 'external-store' | 'action-state')
  | ('preload' | 'handler' | 'unknown-type' | 'too-deep' | 'hoisted' | 'head-tag' | 'form-action')
  | ('option' | 'provider' | 'id' | 'async-storage' | 'writes-prop' | 'style-sheet')
  | ('changing-context' | 'props' | 'large-props' | 'varies' | 'adds-tags')
  | ('clock' | 'random' | 'global-sheet' | 'global-i18n' | 'compares-handler');

const READER_CAUSES: ReadonlySet<string> = new Set<HoleCause>([
  ...(['context', 'mutated-context', 'changing-context', 'external-store'] as const),
  ...(['preload', 'async-storage', 'handler', 'compares-handler'] as const),
  ...(['clock', 'random', 'global-sheet', 'global-i18n'] as const),
]);

/** Whether `deep` can still store what a component returns that is live for this cause. */
export function isReaderCause(cause: string): boolean {
  return READER_CAUSES.has(cause);
}
