const isForm = {
  type: 'header',
  key: 'content-type',
  value: 'application/x-www-form-urlencoded.*',
};

/** @type {import('next').NextConfig} */
module.exports = {
  // The catalog and most components come from the Express example, as TypeScript.
  transpilePackages: ['@ssr-cache/example'],
  // `npm run typecheck` does this.
  typescript: { ignoreBuildErrors: true },
  // The URLs are the Express example's too.
  rewrites: async () => ({
    beforeFiles: [
      { source: '/login', has: [isForm], destination: '/api/login' },
      { source: '/products/:id/price', destination: '/api/price/:id' },
      { source: '/_cache', destination: '/api/inspector' },
      { source: '/metrics', destination: '/api/metrics' },
    ],
  }),
};
