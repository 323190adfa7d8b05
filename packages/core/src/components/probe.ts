import { createContext, createElement as h, useContext, useId, type ReactNode } from 'react';
import { renderToString } from 'react-dom/server';
import { Engine } from '../cache/engine';
import { resolveSettings } from '../cache/options';
import { stamp } from '../model/stamp';
import { warnOnce } from '../model/warn';
import { define } from './definition';
import { Render } from './render';
import { Switch } from './switch';

const Language = createContext<string>('');
const Service = createContext({ greet: (): string => '' });

function Field(): ReactNode {
  const id = useId();
  return h('label', { htmlFor: id }, useContext(Language), h('input', { id }));
}

function Greeting(): ReactNode {
  return useContext(Service).greet();
}

function Card(): ReactNode {
  return h('p', null, 'a', h(Field), h('img', { src: '/probe.png' }), h(Greeting), 'b');
}

const definition = define(Card, { name: 'probe' });

function CachedCard(): ReactNode {
  return useContext(Switch)?.show(definition, {}, null) ?? h(Card);
}

/** Each round moves the card and changes its live part. The last also changes its language. */
function page(round: number): ReactNode {
  const siblings = Array.from({ length: round * 2 }, () => 'c');
  const content = h('div', null, ...siblings, h(CachedCard));
  const service = h(Service.Provider, { value: { greet: () => `hello ${round}` } }, content);
  return h(Language.Provider, { value: round < 2 ? 'en' : 'fr' }, service);
}

function runProbe(): boolean {
  const engine = new Engine(resolveSettings({ verify: 0 }));
  const isExact = [0, 1, 2].every((round) => {
    const render = new Render({ engine, date: stamp() });
    return render.finish(renderToString(render.wrap(page(round)))) === renderToString(page(round));
  });
  return isExact && engine.reporter.meter('component', 'probe').hits === 1;
}

let verdict: boolean | undefined;

/** Whether this React gives the same output with the cache as without. It is tried once. */
export function reactPassesProbe(): boolean {
  if (verdict !== undefined) return verdict;
  try {
    verdict = runProbe();
  } catch {
    verdict = false;
  }
  if (!verdict) {
    const effect = 'Components are rendered without the cache; pages are still cached.';
    warnOnce('probe', `this version of React did not pass the start-up probe. ${effect}`);
  }
  return verdict;
}
