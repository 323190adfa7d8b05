module.exports = {
  output: 'standalone',
  experimental: { cpus: 1 },
  allowedDevOrigins: ['127.0.0.1'],
  redirects: async () => [
    {
      source: '/data/:id',
      has: [{ type: 'header', key: 'x-moved' }],
      destination: '/static',
      permanent: false,
    },
  ],
  rewrites: async () => [
    {
      source: '/featured',
      has: [{ type: 'header', key: 'x-season', value: '(?<season>.*)' }],
      destination: '/data/:season',
    },
  ],
  ...JSON.parse(process.env.FIXTURE_CONFIG),
};
