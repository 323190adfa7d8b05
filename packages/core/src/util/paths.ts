/** Takes off the fragment too. */
export function withoutQuery(url: string): string {
  return url.replace(/[?#].*$/s, '');
}

/** Percent-encodes what a client would: all but visible ASCII. */
export function encodePath(path: string): string {
  return path.replace(/[^!-~]+/g, encodeURIComponent);
}
