import type { Layer } from '../telemetry/events';

/** What every tier knows of an entry. */
export interface EntryMeta {
  layer: Layer;
  /** A rule's path, or the name of a component or a cached function. */
  name: string;
  /** The sequence number of the start of its request. A purge with a higher one removes it. */
  sequence: number;
  /** When it can no longer be served, even stale, by `Date.now()`. `Infinity` for never. */
  expiresAt: number;
  /** Made by the functions in `keys/tags.ts`, without repeats. */
  tags: readonly string[];
}

/** An entry of the in-process tier. Each layer adds its own fields. */
export interface Entry extends EntryMeta {
  /** Memory that the layer's own fields retain. The LRU adds the key, tags and bookkeeping. */
  bytes: number;
  /** A page's path, for the inspector. */
  path?: string;
  /** What the inspector says of it beside that. It holds no visitor's text. */
  remark?: string;
  /** It only helps to find other entries: its bytes are counted, but it is not shown as one. */
  bookkeeping?: true;
}

/** What a layer's codec makes of an entry's own fields. */
export interface Encoded {
  /** JSON. On the way in, the codec must check its shape. */
  data: unknown;
  body?: Buffer;
}

/** An entry on its way to or from the shared tier. */
export interface SharedEntry extends EntryMeta, Encoded {}

/** What `cache.entries()` says of an entry. It holds no markup, key or credential. */
export interface EntryInfo {
  layer: Layer;
  name: string;
  path?: string;
  /** The app's own tags. */
  tags: string[];
  bytes: number;
  /** Milliseconds since the epoch. Absent when the entry has no lifetime. */
  expiresAt?: number;
}
