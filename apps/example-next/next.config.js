/** @type {import('next').NextConfig} */
module.exports = {
  // The catalog and most components come from the Express example, as TypeScript.
  transpilePackages: ['@ssr-cache/example'],
  // `npm run typecheck` does this.
  typescript: { ignoreBuildErrors: true },
};
