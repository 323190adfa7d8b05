import * as React from 'react';
import { createContext, createElement as h, useContext, useId, type ReactNode } from 'react';
import { renderToString } from 'react-dom/server';
import { Engine } from '../cache/engine';
import { resolveSettings } from '../cache/options';
import { boundaryTraces } from '../react-output/boundaries';
import { runInScope } from '../request/scope';
import { probeFailures } from '../react-output/probes';
import { ProfiledRender } from '../profiler/profiled-render';
import { serverActions } from '../components/internals/own-elements';
import {
  failedBoundariesAreKnown,
  fallbacksAreHeld,
  idsAreKnown,
  probeStream,
} from './probe-output';
import { nextSequence } from '../util/sequence';
import { warnOnce } from '../util/warn';
import { defineUnlisted } from '../components/internals/definition';
import { TreeRender } from '../components/render';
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

function Card({ hasForm }: { hasForm: boolean }): ReactNode {
  const image = h('img', { src: '/probe.png' });
  return h('div', null, 'a', h(Field), hasForm && h(Form), image, h(Greeting), 'b');
}

const definition = defineUnlisted(Card, { name: 'probe' });

function CachedCard(props: { hasForm: boolean }): ReactNode {
  return useRenderer()?.decide(definition, props, null) ?? h(Card, props);
}

/** Each round moves the card and changes its live part. The last also changes its language. */
function page(round: number, hasForm: boolean): ReactNode {
  const siblings = Array.from({ length: round * 2 }, () => 'c');
  const content = h('div', null, ...siblings, h(CachedCard, { hasForm }));
  const service = h(Service.Provider, { value: { greet: () => `hello ${round}` } }, content);
  return h(Language.Provider, { value: round < 2 ? 'en' : 'fr' }, service);
}

function componentsAreExact(hasForm: boolean): boolean {
  const engine = new Engine(resolveSettings({ verify: 0 }));
  const isExact = [0, 1, 2].every((round) => {
    const render = new TreeRender({ engine, sequence: nextSequence() });
    const html = render.finish(renderToString(render.wrap(page(round, hasForm))));
    return html === renderToString(page(round, hasForm));
  });
  return isExact && engine.reporter.meter('component', 'probe').hits === 1;
}

function samplesAreExact(): boolean {
  const engine = new Engine(resolveSettings({}));
  const render = new ProfiledRender({ engine, sequence: nextSequence() }, 'sample', false);
  const html = renderToString(render.wrap(page(1, true)));
  render.abandon();
  return html === renderToString(page(1, true));
}

const EFFECTS = {
  components: 'Components are rendered without the cache.',
  profiler: 'The profiler takes no samples.',
  streams: 'In streams, components are rendered without the cache.',
  'action-keys':
    'Components are cached only in strings, and only until a form with a server action is rendered.',
  fallbacks: 'Components do not wait for the shared store.',
  pages: 'A failed Suspense boundary would go unnoticed, so no page is stored.',
  ids: 'Give each CachedFragment an `identifierPrefix`.',
};

type Part = keyof typeof EFFECTS;

let hasProbed = false;
const failed = new Set<Part>();

function check(part: Part, probe: () => boolean): void {
  try {
    if (probe()) return;
  } catch {
    // A probe that throws has failed.
  }
  failed.add(part);
  probeFailures.add(EFFECTS[part]);
  if (part === 'pages') boundaryTraces.areUnknown = true;
  warnOnce(`probe ${part}`, `this React did not pass a start-up probe. ${EFFECTS[part]}`);
}

async function probeAll(): Promise<void> {
  hasProbed = true;
  const { areUsed } = serverActions;
  check('components', () => componentsAreExact(false));
  // The profiler uses nothing that cached components do not.
  if (failed.has('components')) check('profiler', samplesAreExact);
  else check('action-keys', () => componentsAreExact(true));
  serverActions.areUsed = areUsed;
  check('pages', failedBoundariesAreKnown);
  check('ids', idsAreKnown);
  const stream = await probeStream();
  check('streams', () => stream.hasKnownChunks);
  check('pages', () => stream.hasKnownBoundaries);
  const areHeld = await fallbacksAreHeld().catch(() => false);
  check('fallbacks', () => areHeld);
}

/** Whether this React gives the same output with that part of ours as without. It is tried once. */
export function passesProbe(part: Part): boolean {
  // A framework may swap in a build of React that has no Node streams, and so none to get wrong.
  if (!hasProbed) runInScope(undefined, probeAll).catch(() => {});
  return !failed.has(part);
}

/** Whether elements of ours may stand in the tree. A string can be rendered again without them. */
export function mayWrap(isString: boolean): boolean {
  return passesProbe('action-keys') || (isString && !serverActions.areUsed);
}
