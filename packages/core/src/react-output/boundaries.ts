// React answers 200 when a component fails inside Suspense, and leaves the rest to the browser.
// These are the traces that it writes, from React 18 on.
import { processWide } from '../util/process-wide';

/** A boundary that failed before it was sent, with the error's digest if there is one. */
const FAILED_BOUNDARY = /<!--\$!-->(?:<template data-dgst="([^"]*)")?/g;
/**
 * A boundary that failed later: an inline script, or a tag for React's external runtime.
 * Development builds write `""` for a missing digest when a message follows it.
 */
const FAILED_LATER =
  /\$RX\("[^"]*"(?:,(?!"",)"([^"]*)")?| data-rxi="" data-bid="[^"]*"(?: data-dgst="([^"]*)")?/g;

const PENDING_BOUNDARY = /<!--\$\?--><template id="([^"]*)"/g;
const SETTLED_BOUNDARY = /(?:\$R[CRX]\(| data-bid=)"([^"]*)"/g;

/** Set by the probe if this React writes other traces. No page that it renders is stored then. */
export const boundaryTraces = processWide('boundary-traces', () => ({ areUnknown: false }));

/** Each of those holds one of these, and ends within this many bytes of it. */
const TRACE_SIGNS = ['$!-->', '$?-->', '$R', ' data-bid="'];
const TRACE_REACH = 256;

/** The stretches of a page that the functions below look at. Most pages have none. */
export function tracesIn(body: Buffer): string {
  const places: number[] = [];
  for (const sign of TRACE_SIGNS) {
    for (let at = body.indexOf(sign); at >= 0; at = body.indexOf(sign, at + 1)) places.push(at);
  }
  let traces = '';
  let end = 0;
  for (const at of places.sort((a, b) => a - b)) {
    const start = Math.max(end, at - ' data-rxi=""'.length);
    end = at + TRACE_REACH;
    traces += body.toString('latin1', start, end);
  }
  return traces;
}

export function hasRenderError(markup: string, harmlessDigests: readonly string[] = []): boolean {
  const failures = [...markup.matchAll(FAILED_BOUNDARY), ...markup.matchAll(FAILED_LATER)];
  // An empty digest is no error: React writes it for a component that asks for `browser()`.
  const digests = failures
    .map(([, digest, other]) => digest ?? other)
    .filter((text) => text !== '');
  return digests.some((digest) => digest === undefined || !harmlessDigests.includes(digest));
}

/** Whether React has left a place for a part that it sends later. */
export function holdsPlaceholder(markup: string): boolean {
  return markup.includes('<template id="');
}

/** Whether the stream was ended while a boundary still showed its fallback. */
export function hasUnfinishedBoundary(markup: string): boolean {
  const pending = [...markup.matchAll(PENDING_BOUNDARY)];
  if (pending.length === 0) return false;
  const settled = new Set(Array.from(markup.matchAll(SETTLED_BOUNDARY), ([, id]) => id));
  return pending.some(([, id]) => !settled.has(id));
}

/** How many boundaries were not ready in time, and so were streamed after their fallback. */
export function countStreamed(body: Buffer): number {
  return tracesIn(body).match(PENDING_BOUNDARY)?.length ?? 0;
}

const PENDING_PIECE = /<template id="[^"]*P:[\da-f]+">/g;

/** Whether as much of both was late: boundaries, and pieces inside those. It depends on timing alone. */
export function areStreamedAlike(a: Buffer, b: Buffer): boolean {
  const countPieces = (body: Buffer): number =>
    body.includes('$RS(') ? (body.toString('latin1').match(PENDING_PIECE)?.length ?? 0) : 0;
  return countStreamed(a) === countStreamed(b) && countPieces(a) === countPieces(b);
}
