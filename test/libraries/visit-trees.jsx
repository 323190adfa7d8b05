// Random trees, each shown to visitors who differ in all that the trees can read.
import fc from 'fast-check';
import { makeTreeSpec, page } from '../../packages/core/test/components/support/random-trees';
import { createServer, report } from './serve';
import * as use from './shop/providers';
import * as styles from './shop/styles';
import { Tally, work } from './tree-parts';

const [seed, numRuns] = process.argv.slice(3).map(Number);

const VISITORS = [
  { name: 'ann', tenant: 'north', cart: [], url: '/shop/hats', language: 'en' },
  { name: 'bob', tenant: 'north', cart: [1], url: '/shop/hats?q=1', language: 'en' },
  { name: 'eve', tenant: 'north', cart: [], url: '/shop/caps', language: 'en' },
  { name: 'ann', tenant: 'south', cart: [1], url: '/shop/hats', language: 'fr', basename: '/s' },
];
const PROVIDERS = [use.mui, use.styledTheme, use.redux, use.intl, use.staticRouter];
const EMOTION_SET_UPS = [styles.emotionExtracted, styles.emotionInline, styles.none];
/** With probation, and with every hit verified, most trees would never be served from the cache. */
const MODES = [
  ...new Array(5).fill({ options: { verify: 0 }, visits: 12 }),
  { options: {}, visits: 24 },
  { options: { verify: 1 }, visits: 16 },
];

async function show(server, spec, setUpEmotion, serial) {
  const visitor = { ...VISITORS[serial % VISITORS.length], locale: 'en' };
  const [emotion, styled] = [setUpEmotion(visitor), styles.styledComponents()];
  const content = (
    <Tally.Provider value={{ count: 0 }}>
      {page(spec, { offset: serial % 5, language: visitor.language, user: visitor.name })}
    </Tally.Provider>
  );
  const provided = PROVIDERS.reduce((inner, provide) => provide(inner, visitor), content);
  const tree = emotion.wrap(styled.wrap(provided));
  const html = serial % 3 === 0 ? await server.stream(tree) : server.string(tree);
  const state = [emotion.cache?.inserted, emotion.cache?.registered].map((each) =>
    Object.keys(each ?? {}),
  );
  return styled.finish(emotion.finish(html)) + JSON.stringify(state);
}

report(async () => {
  const trees = [];
  const specs = fc.sample(makeTreeSpec({ containerWeight: 7 }), { seed, numRuns });
  for (const [index, spec] of specs.entries()) {
    const { options, visits } = MODES[index % MODES.length];
    const server = createServer(options);
    const setUpEmotion = EMOTION_SET_UPS[index % EMOTION_SET_UPS.length];
    // One in two lies beneath a reader, where the first release stored nothing.
    const whole = ['wrap', index % 2 === 0 ? 'Flagged' : 'Counted', spec];
    const pages = [];
    for (let serial = 0; serial < visits; serial++) {
      pages.push(await show(server, whole, setUpEmotion, serial));
    }
    trees.push({ spec: JSON.stringify(whole), pages, events: server.events });
  }
  return { trees, calls: work.calls };
});
