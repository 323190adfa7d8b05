const hasBeta = [{ type: 'cookie', key: 'beta' }];

module.exports = {
  experimental: { cpus: 1 },
  headers: async () => [
    { source: '/shows/nothing/framed', headers: [{ key: 'X-Frame-Options', value: 'DENY' }] },
  ],
  redirects: async () => [
    { source: '/shows/nothing/moved', has: hasBeta, destination: '/', permanent: false },
  ],
  rewrites: async () => ({
    beforeFiles: [{ source: '/old-name', destination: '/new-name' }],
    afterFiles: [
      { source: '/new-name', has: hasBeta, destination: '/shows/draft/renamed' },
      { source: '/new-name', destination: '/shows/nothing/renamed' },
    ],
  }),
  ...JSON.parse(process.env.FIXTURE_CONFIG),
};
