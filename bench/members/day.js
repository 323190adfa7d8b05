// A day of members. Each opens a page, and then follows seven links, which ask for `.data`.
const PRODUCTS = 48;
const VIEWS = 8;
/** Of the later views, this share is a whole document: a reload, or a new tab. */
const DOCUMENT_SHARE = 0.2;

const FIRST_NAMES =
  'Ada Alan Barbara Björn Chidi Dolores Edsger Fatima Grace Hiro Ines José Kim Li Margaret Nadia Olu Priya Radia Sven Tim Zoë'.split(
    ' ',
  );
const LAST_NAMES =
  "Berg Chen Diaz García Hopper Ivanova Johnson Kowalski Müller Nguyen O'Neill Okafor Patel Rossi Silva Smith-Jones Tanaka Wilson".split(
    ' ',
  );

/** The same numbers on every run. */
function createRandom(seed) {
  let state = seed;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

/** The front page is the most popular, and the page of rank n is seen 1/n as often. */
function createZipf(random) {
  const paths = [
    '/',
    ...Array.from({ length: PRODUCTS }, (_item, index) => `/products/${index + 1}`),
  ];
  const total = paths.reduce((sum, _path, rank) => sum + 1 / (rank + 1), 0);
  return () => {
    let left = random() * total;
    return paths.find((_path, rank) => (left -= 1 / (rank + 1)) < 0) ?? paths.at(-1);
  };
}

/** Gives `{ name, views }` for each member. */
function createDay(count) {
  const random = createRandom(20270102);
  const nextPath = createZipf(random);
  const pick = (names) => names[Math.floor(random() * names.length)];
  const names = new Set();
  while (names.size < count) {
    const initial = random() < 0.7 ? ` ${pick(LAST_NAMES)[0]}.` : '';
    names.add(`${pick(FIRST_NAMES)}${initial} ${pick(LAST_NAMES)}`);
  }

  function viewAt(_item, index) {
    const path = nextPath();
    if (index === 0 || random() < DOCUMENT_SHARE) return path;
    return path === '/' ? '/_root.data' : `${path}.data`;
  }
  return [...names].map((name) => ({ name, views: Array.from({ length: VIEWS }, viewAt) }));
}

module.exports = { createDay };
