/** Stands for the shop's own origin, whatever that is. */
const ORIGIN = 'http://shop.invalid';

/** The page that a form was on, if it is one of ours. */
export function returnPath(given: unknown): string {
  if (typeof given !== 'string' || !given.startsWith('/') || !URL.canParse(given, ORIGIN))
    return '/';
  const { origin, pathname, search } = new URL(given, ORIGIN);
  // A browser takes a path that starts with two slashes for another host.
  return origin === ORIGIN && !pathname.startsWith('//') ? pathname + search : '/';
}

/** The login page that leads on to `path`. */
export function loginPath(path: string): string {
  return `/login?returnTo=${encodeURIComponent(path).replaceAll('%2F', '/')}`;
}

/** Where a visitor was before the login page: what its link says, or else the page that linked to it. */
export function pathBeforeLogin(returnTo: unknown, referer = ''): string {
  const path = returnPath(returnTo ?? (URL.canParse(referer) && new URL(referer).pathname));
  return /^\/login\b/i.test(path) ? '/' : path;
}
