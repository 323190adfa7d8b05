const ADJECTIVES = ['Waxed', 'Merino', 'Enamel', 'Walnut', 'Linen', 'Copper', 'Cork', 'Slate'];
const NOUNS = ['jacket', 'scarf', 'mug', 'tray', 'apron', 'kettle', 'mat & coaster'];
const PAGE_SIZE = 48;

function product(id) {
  const name = `${ADJECTIVES[id % ADJECTIVES.length]} ${NOUNS[id % NOUNS.length]} No. ${id}`;
  return {
    id,
    name,
    image: `/images/${id}.webp`,
    maker: `Workshop ${id % 11}`,
    summary: `${name} is made in small runs, and comes with "free" repairs.`,
    price: 20 + (id % 80),
    reviews: id % 23,
    rating: 3 + (id % 3),
    labels: id % 4 === 0 ? ['New', 'Handmade'] : ['Handmade'],
  };
}

/** Numbers from 0 to 1 that depend only on the seed. */
function randomNumbers(seed) {
  let state = Math.imul(seed + 1, 2654435761);
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

/** The nth visitor, with a cart, a query and an order of the products of their own. */
export function visitor(serial, size = PAGE_SIZE) {
  const random = randomNumbers(serial);
  const ranked = Array.from({ length: size }, (_, id) => ({ id, rank: random() }));
  const ids = ranked.sort((a, b) => a.rank - b.rank).map(({ id }) => id);
  return {
    name: `Visitor ${serial}`,
    url: `/shop/all?click=${serial}`,
    locale: 'en',
    tenant: 'north',
    cart: ids.filter(() => random() < 0.1),
    // As a database driver would give them: nothing is shared with an earlier visit.
    products: JSON.parse(JSON.stringify(ids.map(product))),
  };
}

/** The tenants share a locale, and not their words. */
export const MESSAGES = {
  north: {
    add: 'Add to cart',
    added: 'In your cart',
    save: 'Save {name} for later',
    by: 'by {maker}',
    reviews: '{count, plural, =0 {No reviews} one {# review} other {# reviews}}',
  },
};
MESSAGES.south = { ...MESSAGES.north, add: 'Add to basket', added: 'In your basket' };
