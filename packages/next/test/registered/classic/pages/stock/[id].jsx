import { read } from '../../lib/origin';

class Item {
  #text;

  constructor(text) {
    this.#text = text;
  }

  toJSON() {
    return this.#text;
  }
}

export default function Stock({ item }) {
  return <main>{item.toJSON?.() ?? item}</main>;
}

export const getStaticPaths = () => ({
  paths: ['late-asked', 'late-purged', 'late-never'].map((id) => ({ params: { id } })),
  fallback: 'blocking',
});

/** A late item is missing until its first change. */
export async function getStaticProps({ params: { id } }) {
  const text = await read(id);
  if (id.startsWith('late') && text === `${id} 1`) return { notFound: true, revalidate: 3600 };
  return { props: { item: new Item(text) }, revalidate: 3600 };
}
