// A response header that lists a page's tags for a CDN.
import { cdnSpelling } from '../../keys/tags';

/** What Fastly reads. It drops the rest in silence. */
const MAX_HEADER_BYTES = 16 * 1024;
const MAX_TAG_BYTES = 1024;

/** Keeps an answer out of a CDN, which obeys these before `Cache-Control`. No browser obeys them. */
export const CDN_REFUSAL: readonly [name: string, value: string][] = [
  // Fastly reads only `max-age` here, and Varnish only `no-store`.
  ['Surrogate-Control', 'no-store, max-age=0'],
  ['CDN-Cache-Control', 'no-store'],
  // Cloudflare prefers its own.
  ['Cloudflare-CDN-Cache-Control', 'no-store'],
];

const usesCommas = (name: string): boolean => name.toLowerCase() === 'cache-tag';

export function parseTagHeader(name: string, lines: readonly string[]): string[] {
  const tags = lines.flatMap((line) => line.split(usesCommas(name) ? ',' : /\s+/));
  return tags.map((tag) => tag.trim()).filter(Boolean);
}

/** `undefined` if a CDN might not read all of it. */
export function formatTagHeader(name: string, tags: readonly string[]): string | undefined {
  const spelt = [...new Set(tags.filter(Boolean).map(cdnSpelling))];
  const value = spelt.join(usesCommas(name) ? ',' : ' ');
  const fits =
    value.length <= MAX_HEADER_BYTES && spelt.every((tag) => tag.length <= MAX_TAG_BYTES);
  return fits ? value : undefined;
}
