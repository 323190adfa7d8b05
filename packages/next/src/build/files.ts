import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

// Paths are joined by hand: bundlers take `path.join` of a variable as a reason to trace every file.

function readText(distDir: string, name: string): string | undefined {
  const path = `${distDir}/${name}`;
  const exists = existsSync(/* turbopackIgnore: true */ path);
  return exists ? readFileSync(/* turbopackIgnore: true */ path, 'utf8') : undefined;
}

export function isBuilding(): boolean {
  return process.env.NEXT_PHASE === 'phase-production-build';
}

export function readManifest<T>(distDir: string, name: string): Partial<T> {
  return JSON.parse(readText(distDir, `${name}.json`) ?? '{}') as Partial<T>;
}

export interface BuiltConfig {
  basePath?: string;
  deploymentId?: string;
  cacheHandler?: string;
  cacheHandlers?: object;
  experimental?: { cacheHandlers?: object };
}

export function readBuiltConfig(distDir: string): BuiltConfig | undefined {
  return readManifest<{ config: BuiltConfig }>(distDir, 'required-server-files').config;
}

/** Next gives all builds one id when `deploymentId` is set, so it takes both to name a build. */
export function buildVersion(distDir: string, deploymentId?: string): string | undefined {
  const buildId = readText(distDir, 'BUILD_ID')?.trim();
  const deployment =
    deploymentId || process.env.NEXT_DEPLOYMENT_ID || readBuiltConfig(distDir)?.deploymentId;
  return buildId && (deployment ? `${buildId}:${deployment}` : buildId);
}

/** Node's own `require`, which a bundler has replaced if it took this file in. */
export function nodeRequire(): NodeJS.Require {
  return Reflect.apply(createRequire, undefined, [process.execPath]) as NodeJS.Require;
}

export function loadedFiles(): string[] {
  return Object.keys(nodeRequire().cache);
}

/** The folder of the build whose pages this process has loaded. Next does not tell them. */
export function loadedDistDir(): string | undefined {
  for (const file of loadedFiles()) {
    const distDir = /^(.*?)[\\/]server[\\/](?:pages|app)[\\/]/.exec(file)?.[1];
    if (distDir && readText(distDir, 'BUILD_ID')) return distDir;
  }
  return undefined;
}
