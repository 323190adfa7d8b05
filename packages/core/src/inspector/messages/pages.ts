import type { PageCode } from '../../telemetry/reasons';

const NEEDS_KEY = 'give the rule a `key` that says which visitors see the same page';
const NOTHING_TO_FIX = 'There is nothing to fix.';

function forbiddenBy(directive: string): string {
  return `The app sent \`Cache-Control: ${directive}\`. Remove that if the page may be shared, or give the rule a \`key\` for each user and \`ignoreCacheControl\`.`;
}

/** Why a request skipped the page cache, or why its answer was not stored. */
export const PAGE_REASONS: Record<PageCode, string> = {
  // The request
  cookie: `A cookie may make the page personal. Add it to \`ignoreCookies\` if it does not, or ${NEEDS_KEY}.`,
  authorization: `The request had an \`Authorization\` header. To cache such pages, ${NEEDS_KEY}, and a \`ttl\`.`,
  key: 'The rule’s `key` gave `false`, `null` or `undefined`. Return a string to cache for these visitors.',
  'unkeyable-context': `The request context is not plain data. Return only plain data from \`context\`, list its class in \`classes\`, or ${NEEDS_KEY}.`,
  method: `Only GET and HEAD are cached. ${NOTHING_TO_FIX}`,
  head: `A HEAD has no body to store, so a GET in the background stores the page. ${NOTHING_TO_FIX}`,
  range:
    'The app answers `Range` requests itself. Narrow the rule’s `path` if it covers media files.',
  precondition: `The app answers \`If-Match\` and \`If-Unmodified-Since\` itself. ${NOTHING_TO_FIX}`,
  'request-body': 'The request had a body, which is not in the key. Send its data in the query.',
  upgrade: `The request asked for another protocol, such as a WebSocket. ${NOTHING_TO_FIX}`,
  'ambiguous-path':
    'A router may take this spelling of the path for another page. Link to the plain one: no `//`, `..`, other case or needless escape.',
  expired:
    'It was made from stale data, or from a component whose `ttl` was over. The next render is stored.',
  'zero-ttl':
    'It was made from a result that its `ttl` function gave no lifetime. Give a duration if that may be kept.',
  'own-write': `This visitor has just saved something, and must see it. If it was no write, say so with \`ownWrites\`.`,
  unwatched:
    'Code before the cache could read the request unseen. That is normal for a server’s first request. Otherwise put `ssr.watch` first in React Router, and give Hono’s `ssrCache` the app that is served.',
  'route-middleware':
    'A hit would skip the middleware of a nested route. Add `ssr` to the end of that route’s `middleware`.',
  'router-flag':
    'React Router 7 hides whether this is a data request. Use 7.15 or later with `future.v8_passThroughRequests`, or the Express adapter.',
  'load-context':
    'The request came with a value from `getLoadContext`, which may have read it unseen. Set the value in route middleware, or put the cache in that server.',
  'unwrapped-route':
    'Fastify ran its not-found handler, or a route that was added before the plugin had loaded. Put `await` before `app.register(ssrCache)`.',
  'raw-response':
    'The app wrote to Node’s response, past the `Response` that it returned. Put all headers and the body in that.',
  'ignored-query':
    'The URL had a parameter in `ignoreQuery`, and no render with it has given the same page yet. If this goes on, the page repeats its URL or shows the time: take that out, or set `trustKey`.',
  pinned:
    'The app had this ignored value, and no render with another has given the same page yet. If this goes on, the page shows the value or the time: take that out, or set `trustKey`.',
  'new-credentials':
    'No visitor with these cookie names had been compared with the shared page. If that is common, add the cookies that the server never reads to `ignoreCookies`.',
  'all-headers':
    'Code behind the cache copies or lists all request headers, so each is in the key. Read those that you need by name, mount loggers before the cache, or set `trustKey` if the key covers all that differs.',
  'unusual-header':
    'Middleware before the cache copies the headers, so this unusual one is in the key. Add it to `ignoreHeaders` if it does not change the page.',
  'ignored-input':
    'The app reads this, and nearly each visitor has their own. Move that code before the cache, or reduce the value to what matters in `context`. For a session cookie in Next, give the rule `personal`.',
  'earlier-answer':
    'Earlier middleware had set a status or sent headers. Mount the cache before it. In Next, the router has chosen an error page, and there is nothing to fix.',
  conditional: `The app answered the visitor’s condition with a 304, which has no body. ${NOTHING_TO_FIX}`,

  // The answer
  status:
    'With a `ttl`, only 200, 301, 308, 404 and 410 are stored, and with `personal` only 200. Check why the app answers otherwise.',
  'set-cookie':
    'The answer set a cookie. Set it only when needed (`saveUninitialized: false` in express-session), or set it before the cache and add it to `ignoreCookies`.',
  write:
    'The request changed the session, purged something, or is a write by `ownWrites`, and a hit would not do that. Do it before the cache, or in a POST.',
  'lost-context':
    'The app answered, or called `addTags` or `skipCache`, from a callback that had lost its request’s async context, so the page’s tags may be missing. Use that library’s promises, or wrap the callback in `AsyncResource.bind`.',
  'no-refresh':
    'The page was stale, and its code reads the visitor’s cookies. A refresh in the background could spend a token and lose the new one, so the visitor waited for the render. Read cookies before the cache, and pass what the page needs in `context`.',
  identity:
    'The page read a session or another credential, so it is one visitor’s. Fetch that part from the browser, or give the rule a `key`, with `personal` if only a name or a token differs.',
  'first-sight': `Few of this rule’s pages are hit, or this one read a value that few visitors may have. So it is stored when it is asked for again. ${NOTHING_TO_FIX}`,
  unverified:
    'The page is kept for each visitor alone, until two with no cookie value in common have got the same one. If all visitors have this cookie and the server never reads it, add it to `ignoreCookies`.',
  'new-variant':
    'The page depends on these parts of the request, and each visitor has had other values in them. Reduce them to what matters in `context`.',
  reload:
    'The request’s `Cache-Control` asked for a newer page, as a reload does. A rule with a `ttl` does not obey that.',
  hashed:
    'A hash in the page’s policy or headers covers a nonce or request id, which a hit would change. Keep those out of hashed scripts.',
  private: forbiddenBy('private'),
  'no-cache': forbiddenBy('no-cache'),
  'no-store': 'The answer or the request said `no-store`. Remove that if the page may be shared.',
  'no-lifetime':
    'The page was stale at once. Give the rule a `ttl` or send `Cache-Control: s-maxage`, and check the `ttl` of its components.',
  vary: 'The answer said `Vary: *`. Name the headers that the page depends on instead.',
  'too-many-variants':
    'The page reads or varies by too many headers. Read fewer, or set `trustKey` if the key covers all that differs.',
  nonce:
    'The page has a CSP nonce that cannot be swapped on a hit. Use a random one of 16 characters or more, and name it in the `Content-Security-Policy` header.',
  'request-id':
    'The page repeats a request id that came from the client or from the app itself. Make the id in middleware before the cache, and set it in `X-Request-Id`.',
  'skip-cache': 'The app called `skipCache()`. Remove that call if the page may be shared.',
  'too-large':
    'The page is over the size limit, or over `maxBytes`. Split it, or cache its components.',
  encoding:
    'Its `Content-Encoding` could not be decoded, or has a digest. Mount compression before the cache.',
  trailers: 'The answer has trailers, which are not stored. Send them as headers.',
  'event-stream': 'An event stream cannot be stored. Narrow the rule’s `path` to leave it out.',

  // `personal`
  'unkeyable-personal':
    'The result of `personal` is not plain data, or is too large. Return only the values that the page shows, and list their classes in `classes`.',
  'unsafe-value':
    'A member’s value is too long, or has a character that a page would have to escape, so their pages are rendered. If that is common, give the value in a form that needs no escaping.',
  'new-member': `This member’s own render had not agreed with an open page yet. That is checked each half hour, and after their writes. ${NOTHING_TO_FIX}`,
  'not-open': `Too few members’ renders had agreed on this page yet. If the count does not grow, look for an input that gives each their own page, or a long cookie that they have in common. Add that to \`ignoreCookies\` if the server never reads it.`,
  'new-value':
    'This member’s value was unlike those that the page had been rendered with. If this goes on, the field has few values: put it in the `key`.',
  mentioned:
    'The page’s own text holds one of this member’s values, so it may be about them. If that is common, the value is too short or too ordinary: put it in the `key`, or leave it out.',
  'members-differ':
    'Members got pages that differ in more than the strings of `personal`. See the place under Mismatches, and add what differs to `personal` or to the `key`.',
  'streamed-otherwise': `This member’s render waited for data that the shared page had in time, so the two could not be compared. ${NOTHING_TO_FIX}`,
  'access-check':
    'One member was turned away from a page that another was given, so this rule shares nothing until `cache.clear()`. Put the access check in the `key`.',
  verify: `It would have been a hit, and was rendered to compare. The \`verify\` option sets how often. ${NOTHING_TO_FIX}`,

  // Mishaps
  error:
    'The app’s `context`, `key`, `tags` or handler failed, or cached data that the page needs. Log `error` events in `onEvent` to see why.',
  'render-error':
    'Something threw while the page rendered, perhaps inside Suspense. Fix what React’s `onError` reports. In Next, `redirect()` throws too, and such an answer is never stored.',
  truncated:
    'The answer was cut short. Look for an error after the headers were sent, or a wrong `Content-Length`.',
  aborted:
    'The visitor left before the page was complete. If that is common, the render is too slow.',
  busy: 'The copies of unfinished answers had used up their budget. If that is common, raise `maxBytes`.',
  invalidated: 'It was purged while it rendered. If that is common, use narrower tags.',
  disabled: 'The cache was turned off while it rendered. `cache.enable(true)` turns it on.',
  'unknown-react':
    'This version of React marks a failed Suspense boundary in an unknown way. Update ssr-cache.',

  dev: 'Page rules are off in development, so that an edit shows at once. Run a production build, or outside Next set `enabled: true`.',

  // Next.js
  draft: `Draft mode always renders. ${NOTHING_TO_FIX}`,
  'next-isr': 'Next caches this page itself. Narrow the rule’s `path` to leave it out.',
  'next-prefetch': `Next answers this prefetch without rendering the page. ${NOTHING_TO_FIX}`,
  'next-internal': `The request had one of Next’s internal headers. ${NOTHING_TO_FIX}`,
  'key-too-coarse':
    'Two visitors with one `key` got different pages, so each page is kept for its own visitor alone. See the place under Mismatches, and put what differs into the `key`, or take it out of the page.',
  'many-values':
    'The app reads this input, and each of its many values needs its own page. Reduce it to what matters in `context`.',
  'next-shell': `It was made from a prerendered shell or a "use cache" result whose tags this request could not see. ${NOTHING_TO_FIX}`,
  'next-middleware':
    'A hit would skip Next’s middleware. Give the rule a `key` that repeats its checks, or leave the path out of its `matcher`. Its redirects are never stored.',
  'next-rewrite':
    'Next’s middleware rewrote the request. Make the rule’s `key` cover what it decides, and set `trustKey`.',
};
