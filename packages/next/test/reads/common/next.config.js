module.exports = { experimental: { cpus: 1 }, ...JSON.parse(process.env.FIXTURE_CONFIG) };
