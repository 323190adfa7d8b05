import { describeWith } from '#test/programs';
import { appRouterSuite } from './app-router';
import { bundlesSuite } from './bundles';
import { componentsSuite } from './components';
import { functionDocumentSuite } from './function-document';
import { middlewareSuite } from './middleware';
import { pagesSuite } from './pages';
import { passThroughSuite } from './pass-through';
import { processSuite } from './process';
import { requestContextSuite } from './request-context';
import { storeSuite } from './store';

/** Builds the fixture once, and runs every suite on it. `uncached` is the oracle. */
export function describeBuild(project) {
  const servers = {};

  beforeAll(async () => {
    project.create();
    await project.build();
    const kinds = ['uncached', 'http', 'express', 'next start'];
    await Promise.all(kinds.map(async (kind) => (servers[kind] = await project.start(kind))));
  }, 600_000);
  afterAll(() => project.remove(), 60_000);

  function under(kind, ...suites) {
    describe(`under ${kind}`, () => {
      const site = { project, kind };
      beforeEach(async () => {
        Object.assign(site, { cached: servers[kind], uncached: servers.uncached });
        await Promise.all([site.cached.reset(), site.uncached.reset()]);
      });
      for (const suite of suites) suite(site);
    });
  }

  const ofPages = [pagesSuite, appRouterSuite, passThroughSuite, middlewareSuite];
  const ofComponents = [componentsSuite, requestContextSuite, processSuite];
  under('http', ...ofPages, ...ofComponents);
  under('express', ...ofPages);
  under('next start', ...ofComponents);
  describe('a function as the document', () => functionDocumentSuite(project));
  describe('bundles', () => bundlesSuite(project));
  describeWith('redis-server')('with Redis', () => storeSuite(project, servers));
}
