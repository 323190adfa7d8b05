import * as React from 'react';
import { createContext, createElement as h, useContext, useId, type ReactNode } from 'react';
import { renderToString } from 'react-dom/server';
import { Engine } from '../cache/engine';
import { resolveSettings } from '../cache/options';
import { boundaryTraces } from '../react-output/boundaries';
import { runInScope } from '../request/scope';
import { failedBoundariesAreKnown, idsAreKnown, probeStream } from './probe-output';
import { nextSequence } from '../util/sequence';
import { warnOnce } from '../util/warn';
import { defineUnlisted } from '../components/internals/definition';
import { Render } from '../components/render';
import { useRenderer } from '../components/internals/renderer-context';

const Language = createContext<string>('');
const Service = createContext({ greet: (): string => '' });

function Field(): ReactNode {
  const id = useId();
  return h('label', { htmlFor: id }, useContext(Language), h('input', { id }));
}

function Greeting(): ReactNode {
  return useContext(Service).greet();
}

/** Passes for a server action, whose form gets a key that stands for its place in the tree. */
const action = Object.assign(() => '', {
  // React needs only `append` and `forEach`, and `FormData` would load all of Node's `fetch`.
  $$FORM_ACTION: () => ({ name: 'probe', data: new URLSearchParams() }),
  bind: (): unknown => Object.assign(() => '', action),
});

function Form(): ReactNode {
  return React.useActionState ? h('form', { action: React.useActionState(action, '')[1] }) : null;
}

function Card(): ReactNode {
  return h('div', null, 'a', h(Field), h(Form), h('img', { src: '/probe.png' }), h(Greeting), 'b');
}

const definition = defineUnlisted(Card, { name: 'probe' });

function CachedCard(): ReactNode {
  return useRenderer()?.decide(definition, {}, null) ?? h(Card);
}

/** Each round moves the card and changes its live part. The last also changes its language. */
function page(round: number): ReactNode {
  const siblings = Array.from({ length: round * 2 }, () => 'c');
  const content = h('div', null, ...siblings, h(CachedCard));
  const service = h(Service.Provider, { value: { greet: () => `hello ${round}` } }, content);
  return h(Language.Provider, { value: round < 2 ? 'en' : 'fr' }, service);
}

function componentsAreExact(): boolean {
  const engine = new Engine(resolveSettings({ verify: 0 }));
  const isExact = [0, 1, 2].every((round) => {
    const render = new Render({ engine, sequence: nextSequence() });
    return render.finish(renderToString(render.wrap(page(round)))) === renderToString(page(round));
  });
  return isExact && engine.reporter.meter('component', 'probe').hits === 1;
}

let hasProbed = false;
let canCacheComponents = true;

const EFFECTS = {
  components: 'Components are rendered without the cache.',
  pages: 'A failed Suspense boundary would go unnoticed, so no page is stored.',
  ids: 'Give each CachedFragment an `identifierPrefix`.',
};

function check(part: keyof typeof EFFECTS, probe: () => boolean): void {
  try {
    if (probe()) return;
  } catch {
    // A probe that throws has failed.
  }
  if (part === 'components') canCacheComponents = false;
  if (part === 'pages') boundaryTraces.areUnknown = true;
  warnOnce(`probe ${part}`, `this React did not pass the start-up probe. ${EFFECTS[part]}`);
}

async function probeAll(): Promise<void> {
  hasProbed = true;
  check('components', componentsAreExact);
  check('pages', failedBoundariesAreKnown);
  check('ids', idsAreKnown);
  const stream = await probeStream();
  check('components', () => stream.hasKnownChunks);
  check('pages', () => stream.hasKnownBoundaries);
}

/** Whether this React gives the same output with cached components as without. It is tried once. */
export function reactPassesProbe(): boolean {
  // A framework may swap in a build of React that has no Node streams, and so none to get wrong.
  if (!hasProbed) runInScope(undefined, probeAll).catch(() => {});
  return canCacheComponents;
}
