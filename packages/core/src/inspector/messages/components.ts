import type { ComponentCode, HoleCause } from '../../telemetry/reasons';

/** Why a component skipped the cache, or why its markup was not stored. */
export const COMPONENT_REASONS: Record<ComponentCode, string> = {
  key: 'Its `key` gave `false`, `null` or `undefined`. Return a string or a number to cache these renders.',
  'unkeyable-prop':
    'That prop is not plain data. List its class in `classes`, add a `key` or `keyProps` that leaves it out, or list it in `slots` if it holds elements.',
  'key-too-large': 'Its props are too large to key. Add a `key`, such as an id and a version.',
  'no-context':
    'Its `key` or `tags` reads the request context, and there is none. Set `context` on the middleware, or pass it to the render function.',
  unprofitable:
    'Hits have not repaid its recordings, so only keys that come up again are recorded. Leave what changes out of its key with `key`, `keyProps` or `templateProps`, or remove its live parts.',
  mismatch:
    'It is not cached since a mismatch. Fix that, and restart the process or call `clear()`.',
  template:
    'It computes with a template value, so each value gets its own entry. Compute outside, and pass the finished text.',
  'template-value':
    'This value cannot be filled in exactly where it is used. If that is common, take the prop out of `templateProps`.',
  'props-changed':
    'Its props changed while it rendered. Do not mutate them, and keep `key` free of side effects.',
  'id-in-props':
    'Its props or contexts hold text that looks like one of its `useId` values. Render with an `identifierPrefix`.',
  'too-many-contexts':
    'It reads too many different sets of React contexts. Read them outside, and pass the values as props.',
  incomplete:
    'Its markup could not be recorded whole, as when it first gains a live part. If that persists, cache a smaller component.',
  'too-large': 'Its markup is larger than `maxBytes`. Raise that, or cache a smaller component.',
  expired: 'Its `ttl`, or that of a component inside it, ended during the render. Lengthen it.',
  invalidated: 'It was purged while it rendered. If that is common, use narrower tags.',
  'render-error':
    'Something threw in the same render, so none of it was stored. Fix what React’s `onError` reports.',
  aborted: 'The render was aborted. If that is common, the page is too slow.',
  error: 'Its `key`, `tags` or recording failed. Log `error` events in `onEvent` to see why.',
  disabled: 'The cache was turned off while it rendered. `cache.enable(true)` turns it on.',
  'too-deep':
    'It lies inside four other cached components that were being recorded. It gets its own entry once they hit.',
  dropped:
    'React left out markup while it was recorded, so it is no longer cached. Inside `<head>`, render only tags that belong there.',
  'all-live':
    'All of it is rendered on every request, so there is nothing to skip. See its live parts.',
  probation:
    'What `deep` has recorded is first compared with eight other requests. That passes by itself.',
  'recording-budget':
    'One render records only a few components for `deep`, so a long page warms up by steps. That passes by itself.',
  dev: 'Nothing is cached in Next’s dev mode. Run a production build.',
  draft: 'Draft mode always renders. There is nothing to fix.',
};

export const READER_WITHOUT_DEEP =
  'All beneath it is rendered too. Set `deep: true` on the cached component to store that.';
export const READER_UNDER_DEEP =
  'It runs on every request, and what it returns is stored where it can be.';

/** Why a part of a cached component is rendered on every request. */
export const HOLES: Record<HoleCause, string> = {
  slot: 'It comes through `slots`, so it is meant to be live. Wrap it in `cached()` to cache it too.',
  'reads-slot':
    'It looks inside a slot, as `cloneElement` and `Children.map` do, or compares it. Render the slot as it comes.',
  live: 'It is wrapped in `live()`. Keep that part small.',
  suspense: 'A Suspense boundary is never stored. Put `cached()` inside it.',
  context:
    'It reads a React context that is not plain data, such as a store, a router or a style sheet.',
  'mutated-context':
    'It reads a React context that changes during the render, such as a head manager.',
  'request-context':
    'Its `key` or `tags` reads the request context. Pass what it needs as a prop instead.',
  nested:
    'It is a cached component that is bypassed or has live parts. See its own row, or cache only one of the two.',
  suspends: 'It waits for data. Load that above the cached component, and pass it as a prop.',
  legacy:
    'It uses legacy context or `componentWillMount`. Move to `createContext` or the constructor.',
  'external-store': 'It reads a store through `useSyncExternalStore`, as Redux does.',
  'action-state': 'It calls `useActionState`. Keep that form in a small component of its own.',
  preload: 'It calls `preload` or one of its kin.',
  handler: 'It calls an `on…` prop while it renders.',
  'compares-handler':
    'It compares an `on…` prop with another function, and a key does not say which one it is. Compare outside, and pass a boolean.',
  clock:
    'It reads the clock. Pass the time, or what follows from it, as a prop, or keep that in a small component of its own.',
  random:
    'It draws a random number. For an id, call `useId`. Otherwise draw outside and pass the result, or keep that in a small component of its own.',
  'global-sheet': 'It writes CSS with goober, whose one sheet must be filled anew for each page.',
  'global-i18n':
    'It takes its language from i18next’s global instance. Render it under an `I18nextProvider`, and key that in `reactContexts`.',
  'unknown-type':
    'It is a kind of node that cannot be traced, such as an iterator or `<Activity>`. Use an array, or put `cached()` inside it.',
  hoisted:
    'React moves this tag to the head on every request. That costs little; move it out to be rid of it.',
  'skip-cache': 'It calls `skipCache`, which a hit would not do.',
  'too-deep': 'It lies too deep in the cached component. Cache a component further down.',
  'head-tag': 'A `noscript` or `template` cannot be the outermost element. Put it inside another.',
  'form-action':
    'React writes a function `action` anew for each request. Use a URL, or cache what is inside the form.',
  option:
    'Its `select` is outside and decides what is selected. Include the `select` in the cached component.',
  provider:
    'It provides something other than plain data to a live part. Move the provider above the cached component, or set `deep: true`.',
  'async-storage': 'It reads an `AsyncLocalStorage`, whose value belongs to one request.',
  'writes-prop':
    'It writes to an object in the props, which a hit would not do. Keep that in a small component of its own.',
  'style-sheet':
    'It provides a style sheet, to which all beneath it must write, or writes a `<style>` before text. Move the provider above the cached component.',
  'changing-context': 'It reads a React context whose value seldom repeats, such as a nonce.',
  props:
    'It takes a prop that cannot be compared, such as a class instance or a function that is no `on…` handler. Pass plain data, or list the class in `classes`.',
  'large-props':
    'Its props hold so many values that comparing them on each request would not pay. Pass it less, or wrap it in `cached()` with a `key`.',
  varies: 'It differs from one request to the next. Keep that part small.',
  'adds-tags':
    'It calls `addTags`, and so all that it returns is rendered. Use the `tags` option instead.',
  id: 'It alters a `useId` value, or does not put it in the markup. Use the id as React gives it. With `deep: true` an unused id does no harm.',
};
