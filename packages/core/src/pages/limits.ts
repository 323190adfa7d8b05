// The page cache's limits. The manual states those that an app can notice.

/** The largest body that is stored, before and after it is decoded. */
export const MAX_PAGE_BYTES = 8 * 1024 * 1024;

/** The most pages for one URL and key that differ by `Vary`, inputs or credentials. */
export const MAX_VARIANTS = 64;

/** The most names, of `Vary` and of inputs together, that tell those apart. */
export const MAX_SELECTING_NAMES = 48;

/** How long a visitor skips the page cache after a write. */
export const OWN_WRITE_MS = 5000;

/** A page with more gaps than this is sent plain. */
export const MAX_COMPRESSED_GAPS = 500;

/** The longest that one render holds the requests that wait for it. */
export const MAX_WAIT_MS = 5000;

/** How long, in all, a slow client may hold up the render that others wait for. */
export const MAX_STALL_MS = 100;

/** The copies of unfinished answers may hold `maxBytes` together, and at least this. */
export const MIN_CAPTURE_BUDGET_BYTES = MAX_PAGE_BYTES;

/** How long a hit waits for its compressed copy. Then it is sent plain. */
export const MAX_COMPRESSION_WAIT_MS = 200;

/** Half of Node's thread pool, which the app needs for files and DNS too. */
export const MAX_RUNNING_COMPRESSIONS = 2;
export const MAX_QUEUED_COMPRESSIONS = 100;

/** How many background requests one middleware has open. */
export const MAX_REFRESHES = 32;

/** How long requests for a page that could not be stored go straight to the app. */
export const UNSTORABLE_MS = 30_000;

/** A background refresh that takes longer is abandoned. */
export const REFRESH_TIMEOUT_MS = 30_000;

/** The copy of an answer that nobody has read for so long is given up. */
export const MAX_UNREAD_MS = 30_000;

/** How long a stale page is kept for the app to confirm it with a 304. */
export const VALIDATION_GRACE_MS = 10 * 60_000;

/** Of pages that are not worth storing yet. One that is forgotten costs one more render. */
export const MAX_PAGE_NOTES = 5000;
