/** Each takes the Pages Router's `req`. */
const WAYS = {
  nothing: () => '',
  get: (req) => req.headers['x-who'],
  has: (req) => 'x-who' in req.headers && 'ann',
  copy: (req) => ({ ...req.headers })['x-who'],
  lines: (req) => req.rawHeaders.join(),
  address: (req) => req.headers['x-forwarded-for'].replace('127.0.0.2', 'ann'),
  socket: (req) => req.socket.remoteAddress.replace('127.0.0.2', 'ann'),
  'cookie-header': (req) => req.headers.cookie,
  cookie: (req) => req.cookies._ga,
  'all-cookies': (req) => JSON.stringify(req.cookies),
};

export function whoIn(way, req) {
  return /\bann\b/.test(WAYS[way](req)) ? 'Ann' : 'nobody';
}
