export async function register() {
  if (process.env.NEXT_RUNTIME === 'nodejs' && process.env.FIXTURE_SERVER !== 'uncached') {
    await import('./set-up-cache');
  }
}
