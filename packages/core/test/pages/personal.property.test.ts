// Random members on random pages: every answer is the uncached one, and many are hits.
import fc from 'fast-check';
import { escape, member, startClub } from './members';
import { cleanUp } from './support';

const WORDS = ['Annual', 'report', 'Hats', 'class', 'Edit', 'name', 'href', 'season'];
const json = (value) => JSON.stringify(value).replaceAll('<', '\\u003c');

/** As React Router sends data: each string once, and elsewhere its number. */
function slots(strings) {
  const unique = [...new Set(strings)];
  return json([strings.map((text) => unique.indexOf(text)), ...unique]);
}

/** How a page may show a value. */
const PLACES = {
  text: (value) => `<p>${escape(value)}</p>`,
  'in a word': (value) => `<p>a${escape(value)}a</p>`,
  attribute: (value) => `<img alt="${escape(value)}">`,
  url: (value) => `<a href="/users/${escape(encodeURI(value.toWellFormed()))}">Profile</a>`,
  script: (value) => `<script>start(${json({ value })})</script>`,
  data: (value) => `<script>enqueue(${json(slots(['name', value, 'Hats', value]))})</script>`,
};

/** What a layout may work out from one. */
const COMPUTED = {
  nothing: () => '',
  initial: (value) => [...value][0],
  capitals: (value) => value.toUpperCase(),
  length: (value) => value.length,
  short: (value) => (value.length > 12 ? `${[...value].slice(0, 12).join('')}…` : value),
  'is short': (value) => (value.length < 3 ? 'Add your full name' : ''),
};

const plain = fc.stringMatching(/^[A-Z][a-z]{3,9}$/);
const value = fc.oneof(
  { weight: 12, arbitrary: plain },
  fc.string({ unit: 'binary', maxLength: 6 }),
  fc.string({ unit: 'grapheme', minLength: 1, maxLength: 20 }),
  fc.constantFrom(...WORDS, 'A', 'An', 'Ann', 'Anna', 'aa', 'aaa', '0', '1', '<b>Bo</b>', '$&', ''),
);
const field = fc.constantFrom('name', 'token');
const part = fc.oneof(
  fc.constantFrom(...WORDS),
  fc.record({ place: fc.constantFrom(...Object.keys(PLACES)), field }),
);
const site = fc.record({
  layout: fc.record({ computed: fc.constantFrom('nothing', ...Object.keys(COMPUTED)), field }),
  pages: fc.array(fc.array(part, { maxLength: 6 }), { minLength: 1, maxLength: 3 }),
  members: fc.array(fc.record({ name: value, token: value }), { minLength: 40, maxLength: 50 }),
  gzip: fc.boolean(),
});

test('every answer equals the uncached one', async () => {
  let hits = 0;
  const run = async ({ layout, pages, members, gzip }) => {
    const render = (user, { url }) => {
      const own = escape(COMPUTED[layout.computed](user[layout.field]) ?? '');
      const parts = pages[url.slice(1)].map(
        (each) => PLACES[each.place]?.(user[each.field]) ?? each,
      );
      return `<header>${own}</header>${parts.join(' ')}`;
    };
    const personal = ({ user: { name, token } }) => ({ name, token });
    const club = await startClub(render, { personal });
    const headers = gzip ? { 'accept-encoding': 'gzip' } : {};
    for (const fields of members) {
      const who = member({ ...fields });
      for (const page of [...pages.keys(), 0]) {
        hits += Number((await club.visit(who, `/${page}`, headers)) === 'hit');
      }
    }
  };
  const numRuns = Number(process.env.RUNS ?? 25);
  const seed = Number(process.env.SEED ?? 24);
  await fc.assert(fc.asyncProperty(site, run).afterEach(cleanUp), {
    seed,
    numRuns,
    endOnFailure: true,
  });
  expect(hits).toBeGreaterThan(5 * numRuns);
});
