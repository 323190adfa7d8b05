export async function register() {
  const registers = ['next start', 'signs in'].includes(process.env.FIXTURE_SERVER);
  if (process.env.NEXT_RUNTIME === 'nodejs' && registers) {
    await import('./lib/routed');
    const { registerSsrCache } = await import('@ssr-cache/next');
    await registerSsrCache((await import('./lib/config')).default);
  }
}
