/** Why a request skipped the page cache, or why its answer was not stored. */
export type PageCode =
  | ('cookie' | 'authorization' | 'key' | 'unkeyable-context' | 'method' | 'head' | 'range')
  | ('precondition' | 'request-body' | 'ignored-query' | 'earlier-answer' | 'conditional')
  | ('status' | 'set-cookie' | 'private' | 'no-cache' | 'no-store' | 'no-lifetime' | 'vary')
  | ('too-many-variants' | 'nonce' | 'skip-cache' | 'too-large' | 'encoding' | 'trailers')
  | ('event-stream' | 'error' | 'render-error' | 'truncated' | 'aborted' | 'invalidated')
  | ('disabled' | 'unknown-react' | 'dev' | 'draft' | 'next-isr' | 'next-prefetch')
  | ('next-internal' | 'next-middleware' | 'next-rewrite' | 'upgrade' | 'ambiguous-path' | 'busy')
  | ('own-write' | 'request-id' | 'unwatched' | 'expired' | 'zero-ttl' | 'next-shell')
  | ('key-too-coarse' | 'many-values' | 'all-headers' | 'unusual-header' | 'ignored-input')
  | ('route-middleware' | 'router-flag' | 'load-context' | 'unwrapped-route' | 'raw-response')
  | ('pinned' | 'new-credentials' | 'write' | 'hashed' | 'lost-context' | 'no-refresh')
  | ('identity' | 'first-sight' | 'unverified' | 'new-variant' | 'reload')
  | ('unkeyable-personal' | 'unsafe-value' | 'new-member' | 'not-open')
  | (
      | 'new-value'
      | 'mentioned'
      | 'members-differ'
      | 'access-check'
      | 'verify'
      | 'streamed-otherwise'
    );
