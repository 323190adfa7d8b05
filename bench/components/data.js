const ADJECTIVES = ['Waxed', 'Merino', 'Enamel', 'Walnut', 'Linen', 'Copper', 'Cork', 'Slate'];
const NOUNS = ['jacket', 'scarf', 'mug', 'tray', 'apron', 'kettle', 'mat & coaster'];

function product(id) {
  const name = `${ADJECTIVES[id % ADJECTIVES.length]} ${NOUNS[id % NOUNS.length]} No. ${id}`;
  return {
    id,
    name,
    url: `/products/${id}`,
    image: `/images/${id}.webp`,
    maker: `Workshop ${id % 11}`,
    summary: `${name} is made in small runs, and comes with "free" repairs for ${2 + (id % 5)} years.`,
    price: `$${20 + (id % 80)}.00`,
    reviews: 3 + (id % 200),
    rating: 3 + (id % 3),
    sizes: ['S', 'M', 'L'],
  };
}

/** As a database driver would give them: no object or string is shared with an earlier call. */
export function products(from, count) {
  const list = Array.from({ length: count }, (_, index) => product(from + index));
  return JSON.parse(JSON.stringify(list));
}

export function article() {
  const sections = products(0, 120).map(({ name, summary }) => ({
    heading: name,
    paragraphs: [summary.repeat(4), summary.repeat(3)],
  }));
  return JSON.parse(JSON.stringify({ id: 1, title: 'A long read', sections }));
}
