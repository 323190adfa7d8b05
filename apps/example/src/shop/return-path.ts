const PATH = /^(\/[\w-]+)+(\?returnTo=(\/[\w-]*)+)?$/;

/** The page that a form was on, if it is one of ours. */
export function returnPath(given: unknown): string {
  return typeof given === 'string' && PATH.test(given) ? given : '/';
}

/** Where a visitor was before the login page: what its link says, or else the page that linked to it. */
export function pathBeforeLogin(returnTo: unknown, referer = ''): string {
  const path = returnPath(returnTo ?? (URL.canParse(referer) && new URL(referer).pathname));
  return path.startsWith('/login') ? '/' : path;
}
