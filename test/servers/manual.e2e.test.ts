// The manual's pages for frameworks open with files of an app. This builds each app with those files.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describeIf, describeWith } from '#test/programs';
import { Project } from '../../packages/next/test/support/project';
import { checkDialogue, outputOf, samplesOf } from '../../scripts/checks/samples';
import { canRun, NEWER_NODE_ADVICE, Shop } from './shops';

const BUILD_MS = 180_000;

function write(folder, path, code) {
  mkdirSync(dirname(join(folder, path)), { recursive: true });
  writeFileSync(join(folder, path), code);
}

/** Writes the samples that come before the page's first output, and gives that output. */
function writeOpening(name, folder) {
  const samples = samplesOf(join(__dirname, '../../docs/servers', name));
  const output = outputOf(samples[0]);
  for (const { path, code, line } of samples) if (line < output.line) write(folder, path, code);
  return output;
}

const SHOPS = [
  ['React Router 7', 'react-router.md', ['app/cache.server.js', 'app/root.jsx']],
  ['React Router 8', 'react-router.md', ['app/cache.server.js', 'app/root.jsx']],
  ['TanStack Start', 'tanstack-start.md', ['src/server.js']],
] as const;

const ONLY_PRODUCTS = `export default [{ path: 'products/:id', file: 'product.jsx' }];`;
const NEXT_LAYOUT = 'export default ({ children }) => <html><body>{children}</body></html>;';
const NEXT_PAGE = 'export default async ({ params }) => <h1>{(await params).id}</h1>;';

describeWith('curl')('the opening of the manual’s page', () => {
  for (const [name, page, replaced] of SHOPS) {
    describeIf(canRun(name), NEWER_NODE_ADVICE)(`for ${name}`, () => {
      let shop, server;
      afterAll(async () => {
        await server?.stop();
        shop?.remove();
      });

      test(
        'does what the page shows',
        async () => {
          shop = new Shop(name);
          for (const path of replaced) rmSync(join(shop.folder, path));
          if (page === 'react-router.md') write(shop.folder, 'app/routes.js', ONLY_PRODUCTS);
          const output = writeOpening(page, shop.folder);
          shop.build();
          server = await shop.serve({});
          await checkDialogue(output, { 3000: server.port });
        },
        BUILD_MS,
      );
    });
  }

  describe('for Next.js', () => {
    const project = new Project('turbopack', {}, []);
    beforeAll(() => project.create());
    afterAll(() => project.remove());

    test(
      'does what the page shows',
      async () => {
        write(project.dir, 'app/layout.js', NEXT_LAYOUT);
        write(project.dir, 'app/products/[id]/page.js', NEXT_PAGE);
        const output = writeOpening('next.md', project.dir);
        await project.build();
        const { origin } = await project.start('next start');
        await checkDialogue(output, { 3000: new URL(origin).port });
      },
      BUILD_MS,
    );
  });
});
