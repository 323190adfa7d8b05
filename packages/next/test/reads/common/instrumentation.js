export async function register() {
  if (process.env.NEXT_RUNTIME !== 'nodejs' || process.env.FIXTURE_SERVER !== 'next start') return;
  const { registerSsrCache } = await import('@ssr-cache/next');
  await registerSsrCache((await import('./lib/config')).default);
}
