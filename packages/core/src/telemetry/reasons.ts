// Each code is a metric label, so none may be renamed. inspector/messages/ must explain them all.

/** Why a request skipped the page cache, or why its answer was not stored. */
export type PageCode =
  | ('cookie' | 'authorization' | 'key' | 'unkeyable-context' | 'method' | 'head' | 'range')
  | ('precondition' | 'request-body' | 'ignored-query' | 'earlier-answer' | 'conditional')
  | ('status' | 'set-cookie' | 'private' | 'no-cache' | 'no-store' | 'no-lifetime' | 'vary')
  | ('too-many-variants' | 'nonce' | 'skip-cache' | 'too-large' | 'encoding' | 'trailers')
  | ('event-stream' | 'error' | 'render-error' | 'truncated' | 'aborted' | 'invalidated')
  | ('disabled' | 'unknown-react' | 'dev' | 'draft' | 'next-isr' | 'next-prefetch')
  | ('next-internal' | 'next-middleware' | 'next-rewrite' | 'upgrade' | 'ambiguous-path' | 'busy')
  | ('own-write' | 'request-id' | 'unwatched' | 'expired' | 'next-shell')
  | ('key-too-coarse' | 'many-values');

/** Why a component skipped the cache, or why its markup was not stored. */
export type ComponentCode =
  | ('key' | 'unkeyable-prop' | 'key-too-large' | 'no-context' | 'unprofitable' | 'mismatch')
  | ('template' | 'template-value' | 'props-changed' | 'id-in-props' | 'too-many-contexts')
  | ('incomplete' | 'too-large' | 'expired' | 'invalidated' | 'render-error' | 'aborted')
  | ('error' | 'disabled' | 'too-deep' | 'dropped' | 'dev' | 'draft')
  | ('all-live' | 'probation' | 'recording-budget');

/** Why a call of a cached function skipped the cache, or why its result was not stored. */
export type DataCode =
  | ('key' | 'unkeyable-argument' | 'no-context' | 'unstorable-value' | 'arguments-changed')
  | (
      | 'skip-cache'
      | 'too-large'
      | 'expired'
      | 'invalidated'
      | 'error'
      | 'disabled'
      | 'dev'
      | 'draft'
    );

export type ReasonCode = PageCode | ComponentCode | DataCode;

export interface Reason {
  code: ReasonCode;
  /** Free text. It never holds a credential. */
  detail?: string;
}

/** Why a part of a cached component is rendered on every request. */
export type HoleCause =
  | ('slot' | 'reads-slot' | 'live' | 'skip-cache' | 'suspense' | 'context' | 'mutated-context')
  | ('request-context' | 'nested' | 'suspends' | 'legacy' | 'external-store' | 'action-state')
  | ('preload' | 'handler' | 'unknown-type' | 'too-deep' | 'hoisted' | 'head-tag' | 'form-action')
  | ('option' | 'provider' | 'id' | 'async-storage' | 'writes-prop' | 'style-sheet')
  | ('changing-context' | 'props' | 'varies' | 'adds-tags');

const READER_CAUSES: ReadonlySet<string> = new Set<HoleCause>([
  ...(['context', 'mutated-context', 'changing-context', 'external-store'] as const),
  ...(['preload', 'async-storage', 'handler'] as const),
]);

/** Whether `deep` can still store what a component returns that is live for this cause. */
export function isReaderCause(cause: string): boolean {
  return READER_CAUSES.has(cause);
}
