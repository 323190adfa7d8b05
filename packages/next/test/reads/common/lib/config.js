const everything = { path: '/{*path}', ttl: '1h' };

const CONFIGS = {
  plain: { pages: [everything] },
  dry: { pages: [everything], dryRun: true, metrics: '/metrics' },
  keyed: {
    context: (req) => ({ isMember: /session=/.test(req.headers.cookie) }),
    pages: [
      {
        path: '/shows/:what/members',
        ttl: '1h',
        key: () => 'member',
        personal: (_context, { req }) => /session=([^;]*)/.exec(req.headers.cookie)?.[1],
      },
      { path: '/keyed/:name', ttl: '1h', key: () => 'all' },
      everything,
    ],
  },
};

module.exports = CONFIGS[process.env.FIXTURE_RULES ?? 'plain'];
