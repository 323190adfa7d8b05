// Trace data belongs to one request, and no hit could make its own.
import { TRACE_NAMES } from '../config/defaults';
import { compileNames } from '../config/name-patterns';

export const isTraceName = compileNames(TRACE_NAMES, 'ignoreHeaders', 'i');

const NAMED_TAG = /<meta\s[^<>]{0,512}?\bname=(["']?)([\w-]{1,64})\1(?=[\s/>])[^<>]*>/gi;
/** Where they are looked for in a page with no `head`. */
const HEADLESS_SEARCH_BYTES = 8192;

/** These tags tie the browser's trace to the request that rendered the page. */
export function withoutTraceTags(html: Buffer): Buffer {
  const headEnd = html.indexOf('</head>');
  const end = headEnd < 0 ? Math.min(html.length, HEADLESS_SEARCH_BYTES) : headEnd;
  const start = html.toString('latin1', 0, end);
  const rest = start.replace(NAMED_TAG, (tag, _quote, name: string) =>
    isTraceName(name) ? '' : tag,
  );
  if (rest.length === start.length) return html;
  return Buffer.concat([Buffer.from(rest, 'latin1'), html.subarray(end)]);
}
