/** Under `?keyed`, `context` and `key` read the request too. */
module.exports = {
  context: (req) => (req.url.includes('keyed') ? { isGuest: !req.headers.cookie } : {}),
  pages: [
    { path: '/page/keyed', ttl: '1h', key: () => 'all' },
    { path: '/{*path}', ttl: '1h' },
  ],
};
