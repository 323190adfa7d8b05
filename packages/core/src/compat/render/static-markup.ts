// React has no static renderer that can wait. So a render leaves out what it has to ask the store
// for, and if there was any such thing, it is thrown away and done again when the store has answered.
import type { ReactNode } from 'react';
import * as ReactServer from 'react-dom/server';
import { engineOf } from '../../cache/create-cache';
import type { Engine } from '../../cache/engine';
import { ComponentRegistry } from '../../components/key/component-state';
import { SharedLoader } from '../../components/sharing/shared-loader';
import { beginRender } from '../../server/begin';
import { renderToStaticMarkup } from '../../server/strings';
import type { CompatOptions } from './options';

/** The second finds what lies in the slots and holes of the first one's entries. */
const MOST_DISCARDED_RENDERS = 2;

/** The function that it returns takes back the hits and bypasses that were counted since. */
function rememberCounts({ reporter }: Engine): () => void {
  const before = new Map(
    reporter.meters().map((meter) => {
      const { hits, savedMs, bypasses } = meter;
      return [meter, { hits, savedMs, bypasses: structuredClone(bypasses) }];
    }),
  );
  return () => {
    for (const meter of reporter.meters()) {
      Object.assign(meter, before.get(meter) ?? { hits: 0, savedMs: 0, bypasses: new Map() });
    }
  };
}

/** `undefined` if the store was asked for anything. */
function tryRender(
  node: ReactNode,
  options: CompatOptions,
  scout: SharedLoader,
): string | undefined {
  const render = beginRender(options, { isStatic: true, scout });
  if (!render) return ReactServer.renderToStaticMarkup(node);
  const takeBackCounts = rememberCounts(render.engine);
  const html = render.run(node, ReactServer.renderToStaticMarkup);
  if (!scout.isWaiting) return render.finishOr(html, () => ReactServer.renderToStaticMarkup(node));
  takeBackCounts();
  return undefined;
}

export async function staticMarkupOf(node: ReactNode, options: CompatOptions): Promise<string> {
  const engine = engineOf(options.cache);
  const scout = engine.settings.store && new SharedLoader(ComponentRegistry.of(engine));
  for (let discarded = 0; scout && discarded < MOST_DISCARDED_RENDERS; discarded++) {
    const html = tryRender(node, options, scout);
    if (html !== undefined) return html;
    await scout.settled();
  }
  return renderToStaticMarkup(node, options);
}
