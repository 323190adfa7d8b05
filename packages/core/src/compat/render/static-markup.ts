// React has no static renderer that can wait. So a render leaves out what it has to ask the store
// for, and if there was any such thing, it is thrown away and done again when the store has answered.
import type { ReactNode } from 'react';
import * as ReactServer from 'react-dom/server';
import { engineOf } from '../../cache/create-cache';
import type { Engine } from '../../cache/engine';
import { SharedLoader } from '../../components/shared-loader';
import { beginRender } from '../../server/begin';
import { renderToStaticMarkup } from '../../server/strings';
import type { CompatOptions } from './options';

/** The second finds what lies in the slots and holes of the first one's entries. */
const MOST_DISCARDED_RENDERS = 2;

/** The function that it returns takes back the hits and bypasses that were counted since. */
function rememberCounts({ reporter }: Engine): () => void {
  const before = new Map(
    reporter.meters().map((meter) => {
      const bypasses = [...meter.bypasses].map(([code, tally]) => [code, { ...tally }] as const);
      return [meter, { hits: meter.hits, savedMs: meter.savedMs, bypasses }];
    }),
  );
  return () => {
    for (const meter of reporter.meters()) {
      const { hits = 0, savedMs = 0, bypasses = [] } = before.get(meter) ?? {};
      Object.assign(meter, { hits, savedMs });
      meter.bypasses.clear();
      for (const [code, tally] of bypasses) meter.bypasses.set(code, tally);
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
  let html: string;
  try {
    html = ReactServer.renderToStaticMarkup(render.wrap(node));
  } catch (error) {
    render.fail();
    throw error;
  }
  if (!scout.isWaiting) return render.finish(html);
  takeBackCounts();
  return undefined;
}

export async function staticMarkupOf(node: ReactNode, options: CompatOptions): Promise<string> {
  const engine = engineOf(options.cache);
  const scout = engine.shared && new SharedLoader(engine, engine.shared);
  for (let discarded = 0; scout && discarded < MOST_DISCARDED_RENDERS; discarded++) {
    const html = tryRender(node, options, scout);
    if (html !== undefined) return html;
    await scout.settled();
  }
  return renderToStaticMarkup(node, options);
}
