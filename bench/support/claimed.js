/** The time that the metrics say the cache has saved. */
async function claimedMs(registry) {
  const { values } = await registry.getSingleMetric('ssr_cache_render_saved_seconds_total').get();
  return 1000 * values.reduce((total, { value }) => total + value, 0);
}

module.exports = { claimedMs };
