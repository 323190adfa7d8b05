// An input is a part of a request that the app has read. A header goes by its own name, and the
// others begin with a character that no header's name can hold.

export const PARAMETER = '?';
export const COOKIE = ';';
/** A header's separate lines, as `req.headersDistinct` gives them. */
export const LINES = '=';
/** A path from `req`, such as `socket.remoteAddress`. */
export const FIELD = '@';

export const ALL_HEADERS = '(all headers)';
/** Those that browsers and proxies do not ordinarily send. */
export const UNUSUAL_HEADERS = '(unusual headers)';
/** The ignored ones. The others are in every key. */
export const ALL_PARAMETERS = '(all parameters)';
export const ALL_COOKIES = '(all cookies)';

export const PEER_ADDRESS = `${FIELD}socket.remoteAddress`;

const KINDS: Record<string, string> = {
  [PARAMETER]: 'the parameter ',
  [COOKIE]: 'the cookie ',
  [LINES]: '',
  [FIELD]: 'req.',
};

/** What a user would call it. */
export function describeInput(input: string): string {
  const kind = KINDS[input.charAt(0)];
  return kind === undefined ? input : kind + input.slice(1);
}
