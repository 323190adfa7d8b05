// Two replicas of the storefront and their Redis, which holds the carts and, if it is on, the cache.
const { once } = require('node:events');
const { Agent, request } = require('node:http');
const { buffer } = require('node:stream/consumers');
const { startRedis } = require('../../test/support/store-servers');
const { startShop } = require('../example/shops');

const SERVER = require.resolve('../../apps/example-next/storefront/start');

async function redisMicroseconds(redis) {
  const info = await redis.ask('INFO cpu');
  const seconds = (name) => Number(new RegExp(`used_cpu_${name}:(\\S+)`).exec(info)[1]);
  return (seconds('user') + seconds('sys')) * 1e6;
}

async function startFleet(caching, proxy, more = {}) {
  const redis = await startRedis();
  const settings = { REDIS_URL: redis.url, PROXY: proxy, ...more };
  const replicas = await Promise.all([0, 1].map(() => startShop(SERVER, caching, settings)));
  // With a timeout, the agent drops an idle socket before the server does.
  const agent = new Agent({ keepAlive: true, timeout: 60_000 });

  async function replicaCpu() {
    const [first, second] = await Promise.all(replicas.map((replica) => replica.cpu()));
    return first + second;
  }

  let last = { replicas: 0, redis: 0 };

  /** The µs used since the last call, so that work which goes on after an answer counts too. */
  async function takeCpu() {
    const before = last;
    last = { replicas: await replicaCpu(), redis: await redisMicroseconds(redis) };
    return { replicas: last.replicas - before.replicas, redis: last.redis - before.redis };
  }

  return {
    /** `turn` chooses the replica. The recorded `Host` stays, as behind a load balancer. */
    async send({ method, path, headers, body }, turn) {
      const { origin } = replicas[turn % replicas.length];
      const sent = request(origin + path, { method, headers, agent }).end(body);
      const [response] = await once(sent, 'response');
      const bytes = await buffer(response);
      return { status: response.statusCode, headers: response.headers, bytes };
    },
    replicaCpu,
    takeCpu,
    async stop() {
      agent.destroy();
      for (const replica of replicas) replica.stop();
      await redis.stop();
    },
  };
}

module.exports = { SERVER, startFleet };
