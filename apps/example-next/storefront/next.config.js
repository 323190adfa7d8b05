const hasProxy = process.env.PROXY !== 'off';

/** @type {import('next').NextConfig} */
module.exports = {
  cacheComponents: true,
  // Each link is prefetched on its own, as in apps from before this option.
  partialPrefetching: false,
  // Next has no switch for a proxy. Of the files that it looks for, only proxy.ts ends in `.ts`.
  pageExtensions: hasProxy ? ['tsx', 'ts'] : ['tsx'],
  distDir: hasProxy ? '.next' : '.next-no-proxy',
  transpilePackages: ['@ssr-cache/example'],
  // `npm run typecheck` does this.
  typescript: { ignoreBuildErrors: true },
};
