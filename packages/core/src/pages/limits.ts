// docs/pages.md states each of these.

/** The largest body that is stored, before and after it is decoded. */
export const MAX_PAGE_BYTES = 8 * 1024 * 1024;

/** The most pages for one URL and key that differ by `Vary` or by credentials. */
export const MAX_VARIANTS = 64;

/** The longest that one render holds the requests that wait for it. */
export const MAX_WAIT_MS = 5000;

/** How long requests for a page that could not be stored go straight to the app. */
export const UNSTORABLE_MS = 30_000;

/** A background refresh that takes longer is abandoned. */
export const REFRESH_TIMEOUT_MS = 30_000;

/** How long a stale page is kept for the app to confirm it with a 304. */
export const VALIDATION_GRACE_MS = 10 * 60_000;
