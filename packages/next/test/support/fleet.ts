import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { startRedis } from '#test/store-servers';
import { until } from './client';
import { Origin } from './origin';

/** As a load balancer would send it to each replica. */
const HOST = { host: 'shop.test' };

export const mainOf = ({ body }) => /<main>(.*?)<\/main>/.exec(body)?.[1];

/** One server of the registered fixture. */
function replicaOf(client) {
  const get = (path, headers = {}) => client.get(path, { ...HOST, ...headers });
  const post = async (path, json) => {
    const { status, body } = await client.post(path, json, HOST);
    if (status !== 200) throw new Error(`${path} answered ${status}:\n${client.output}`);
    return JSON.parse(body);
  };
  return {
    client,
    get,
    post,
    control: (command = {}) => post('/control', command),
    text: async (path, headers) => mainOf(await get(path, headers)),
    /** For a purge that another replica has made, or a page that Next renews in the background. */
    shows: (path, text) => until(async () => mainOf(await get(path)) === text, 10_000),
    /** Asks until it is a hit of the page cache, and gives that answer. */
    warm: (path, headers) =>
      until(async () => {
        const answer = await get(path, headers);
        return answer.isHit && answer;
      }, 10_000),
  };
}

/** Standalone copies of one build, away from any node_modules, on one Redis. */
export class Fleet {
  origin = new Origin();
  folders = [];

  constructor(project) {
    this.project = project;
  }

  async start() {
    const { project } = this;
    project.env.FIXTURE_ORIGIN = await this.origin.start();
    project.create();
    await project.build();
    this.redis = await startRedis();
    // The first to start says when the build was made.
    this.a = await this.addReplica();
    [this.b, this.uncached] = await Promise.all([
      this.addReplica(),
      this.addReplica({}, 'uncached'),
    ]);
  }

  /** Its files are as new as those of an image that has just been pulled. */
  async addReplica(env = {}, kind = 'standalone', prepare = (_distDir) => {}) {
    const folder = mkdtempSync(join(tmpdir(), 'ssr-cache-replica-'));
    this.folders.push(folder);
    cpSync(join(this.project.distDir, 'standalone'), folder, {
      recursive: true,
      verbatimSymlinks: true,
    });
    const files = readdirSync(folder, { recursive: true });
    const buildId = files.find((file) => file.endsWith(join('.next', 'BUILD_ID')));
    const distDir = dirname(join(folder, buildId));
    prepare(distDir);
    const settings = {
      FIXTURE_REDIS_URL: `redis://${this.redis.address}`,
      // Under its address, Next would take the proxy's rewrites for external ones.
      HOSTNAME: 'localhost',
      NODE_OPTIONS: '--dns-result-order=ipv4first',
      ...env,
    };
    return replicaOf(await this.project.start(kind, settings, dirname(distDir)));
  }

  /** In the project's own folder, with no store. */
  async startInPlace(kind, env = {}) {
    return replicaOf(await this.project.start(kind, env));
  }

  /** Calls the server action `save` as Next's client does. */
  act(replica, args, headers = {}) {
    const manifest = readFileSync(
      join(this.project.distDir, 'server/server-reference-manifest.json'),
    );
    const actions = Object.entries(JSON.parse(manifest).node);
    const [id] = actions.find(([, { workers }]) => 'app/form/page' in workers);
    return replica.client.send('/form', {
      method: 'POST',
      headers: { ...HOST, 'next-action': id, 'content-type': 'text/plain', ...headers },
      body: JSON.stringify(args),
    });
  }

  async stop() {
    await this.project.remove();
    await this.redis?.stop();
    this.origin.stop();
    for (const folder of this.folders) rmSync(folder, { recursive: true, force: true });
  }
}

export function cookieOf({ headers }) {
  return (headers['set-cookie'] ?? []).map((line) => line.split(';')[0]).join('; ');
}
