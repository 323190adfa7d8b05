// This file also runs in browsers.

export interface Markup {
  html: string;
  identifierPrefix?: string;
}

/** Rewrites the ids that `useId` gave, to what they would be with `prefix` as `identifierPrefix`. */
export function prefixIds(html: string, prefix: string): Markup {
  // By React's version an id looks like `:R1:`, `«R1»` or `_R_1_`, and so does `prefix`.
  const opener = prefix.charAt(0);
  const idShape = RegExp(`${opener}R${opener === '_' ? '_' : ''}[\\da-vH]+${prefix.at(-1)}`, 'g');
  // Text that only looks like an id stands in none of these attributes, and is left alone.
  const references = html.match(/ (id|for|name|aria-(controls|owns|\w+by))="[^"]*/g);
  const ids: string[] | null | undefined = references?.join().match(idShape);
  if (!ids) return { html };
  return {
    html: html.replace(idShape, (id) => (ids.includes(id) ? opener + prefix + id.slice(1) : id)),
    identifierPrefix: prefix,
  };
}
