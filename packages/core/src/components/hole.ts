/** Why a part of a cached component is rendered on every request. */
export type HoleCause =
  /** An element in a prop that `slots` names. */
  | 'slot'
  /** The component looks inside such an element. */
  | 'reads-slot'
  | 'live'
  /** It calls `skipCache`. */
  | 'skip-cache'
  | 'suspense'
  /** It reads a React context whose value is not plain data. */
  | 'context'
  /** It reads a React context whose value is changed in place while the page renders. */
  | 'mutated-context'
  /** An inner cached component whose key or tags read the request context. */
  | 'request-context'
  /** An inner cached component that skips the cache or has holes of its own. */
  | 'nested'
  /** It suspends, or is async. */
  | 'suspends'
  /** It uses legacy context or `componentWillMount`. */
  | 'legacy'
  | 'external-store'
  | 'action-state'
  | 'preload'
  /** It calls an `on…` prop while it renders. */
  | 'handler'
  | 'unknown-type'
  /** It lies deeper in the cached component than the tracer goes. */
  | 'too-deep'
  | 'hoisted'
  /** An outermost `noscript` or `template`, which may lie in `head`, where no marker can. */
  | 'head-tag'
  | 'form-action'
  /** An `option` whose `select` is outside. */
  | 'option'
  /** A provider of something other than plain data, with a hole beneath it. */
  | 'provider'
  /** It calls `useId`, and the id is not in the markup as React gave it. */
  | 'id';
