import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { freePort } from '#test/programs';
import { Client, until } from './client';
import { installFromGit, installPackages } from './install';

/** Projects find Next in the node_modules above them. `npm run test:next15` sets another place. */
const parent = process.env.NEXT_PROJECTS_DIR ?? join(__dirname, '..');

const resolve = (file) => require.resolve(file, { paths: [parent] });

export const NEXT_MAJOR = parseInt(require(resolve('next/package.json')).version);

/** A copy of the fixture app, with our packages in its node_modules as an install leaves them. */
export class Project {
  children = [];
  env = {};

  constructor(bundler, nextConfig = {}, fixtures = ['fixture']) {
    this.fixtures = fixtures;
    this.bundler = bundler;
    this.nextConfig = nextConfig;
    this.basePath = nextConfig.basePath ?? '';
  }

  create() {
    this.dir = mkdtempSync(join(parent, '.next-project-'));
    this.distDir = join(this.dir, this.nextConfig.distDir ?? '.next');
    for (const name of this.fixtures)
      cpSync(join(__dirname, '..', name), this.dir, { recursive: true });
    writeFileSync(join(this.dir, 'package.json'), '{ "private": true }');
    // proxy.js runs on Node and middleware.js on the Edge, and each has its own manifest.
    if (NEXT_MAJOR >= 16 && this.bundler === 'turbopack' && this.fixtures.length > 0) {
      renameSync(join(this.dir, 'middleware.js'), join(this.dir, 'proxy.js'));
    }
    // Between them, the builds cover both ways to install. Next 15's standalone output needs the first.
    const isStandalone = this.fixtures.includes('registered/common');
    if (this.bundler === 'turbopack' || isStandalone) installFromGit(this.dir);
    else installPackages(this.dir);
  }

  options(env = {}) {
    return {
      cwd: this.dir,
      env: {
        ...process.env,
        NODE_ENV: 'production',
        NEXT_TELEMETRY_DISABLED: '1',
        FIXTURE_CONFIG: JSON.stringify(this.nextConfig),
        ...this.env,
        ...env,
      },
    };
  }

  async build() {
    const isDefault = this.bundler === (NEXT_MAJOR < 16 ? 'webpack' : 'turbopack');
    const args = [
      resolve('next/dist/bin/next'),
      'build',
      ...(isDefault ? [] : [`--${this.bundler}`]),
    ];
    const { stdout, stderr } = await promisify(execFile)(process.execPath, args, this.options());
    this.buildOutput = stdout + stderr;
  }

  dataUrl(path) {
    return `/_next/data/${readFileSync(join(this.distDir, 'BUILD_ID'), 'utf8')}${path}.json`;
  }

  /** `kind` is `next start`, or what the fixture's server.js takes. */
  async start(kind, env = {}, cwd = this.dir) {
    const port = await freePort();
    const nextStart = [resolve('next/dist/bin/next'), 'start', '--hostname', '127.0.0.1'];
    const options = { ...this.options({ PORT: port, FIXTURE_SERVER: kind, ...env }), cwd };
    const child = spawn(
      process.execPath,
      kind === 'next start' ? nextStart : ['server.js'],
      options,
    );
    this.children.push(child);

    const client = new Client(port, this.basePath);
    child.stdout.on('data', (text) => (client.output += text));
    child.stderr.on('data', (text) => (client.output += text));
    await until(() => {
      if (child.exitCode !== null) throw new Error(`The server ended:\n${client.output}`);
      return client.get('/note.txt').catch(() => false);
    });
    return client;
  }

  async remove() {
    const running = this.children.filter((child) => child.exitCode === null);
    await Promise.all(running.map((child) => child.kill('SIGKILL') && once(child, 'exit')));
    rmSync(this.dir, { recursive: true, force: true, maxRetries: 5 });
  }
}
