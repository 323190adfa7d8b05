// The keys under which release 80183dc files components in a store. Never regenerate the fixture:
// with another key, the two halves of a fleet that is being upgraded would share nothing.
import { createContext, createElement, useContext, version } from 'react';
import { cached } from '@ssr-cache/core/react';
import { renderToStaticMarkup, renderToString } from '@ssr-cache/core/server';
import { ComponentState } from '../../src/components/key/component-state';
import { entryKeysIn, mapStore, storeKeyOf } from '../stores/support';
import keys from './fixtures/stored/component-keys-1.json';
import { setUp } from './support/harness';

const Language = createContext('fr');

/** A function's text is part of the key, so no compiler may rewrite it. */
const compile = (source) =>
  new Function('h', 'language', `return ${source}`)(createElement, () => useContext(Language));

const CARD = `function Card(props) { return h('p', null, props.title, props.children); }`;
const DATA = { n: -0, list: [true, null, 2n], at: new Date(5), set: new Set(['é']) };

const CASES = {
  'all props': { props: { title: 'a', data: DATA, onClick() {} } },
  'a string key': { options: { key: compile('(props) => props.title') } },
  'a number key': { options: { key: compile('() => 7') } },
  keyProps: { options: { keyProps: ['title', 'absent.path'] } },
  templateProps: { options: { templateProps: ['title', 'absent'] } },
  slots: { options: { slots: ['children'] }, props: { children: [<i key="1" />, 'text'] } },
  'static markup': { render: renderToStaticMarkup },
  'a named context': { source: `function Card() { return h('p', null, language()); }` },
};

// An entry with a slot is shared only under /compat.
jest.spyOn(ComponentState.prototype, 'isWorthSharing', 'get').mockReturnValue(true);

test.each(Object.entries(CASES))('%s', async (name, given) => {
  const { source = CARD, options, props = { title: 'a' }, render = renderToString } = given;
  const store = mapStore();
  const reactContexts = [{ context: Language, name: 'language' }];
  const { cache } = setUp({ store, version: '1', reactContexts });
  const Card = cached(compile(source), { name, ...options });
  render(<Card {...props} />, { cache });
  await cache.close();

  const expected = keys[name].map((key) => storeKeyOf('1', key.replace('{react}', version)));
  expect(entryKeysIn(store).sort()).toEqual(expected.sort());
});
