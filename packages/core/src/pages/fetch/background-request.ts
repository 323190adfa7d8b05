import { processWide } from '../../util/process-wide';
import { pairsOf } from '../http/fields';
import { REFRESH_TIMEOUT_MS } from '../limits';
import * as node from '../node/background-request';
import { drain } from '../http/body-stream';
import type { Answer, Visit } from './visit';

/** Runs the whole app, for a request that came through no `http.Server`. */
export type Reenter = (request: Request, further: readonly unknown[]) => Answer;

/** The requests that the cache has sent itself. */
const repeats = processWide('fetch-refreshes', () => new WeakSet<Request>());

export function isRepeat({ request, link }: Visit): boolean {
  return repeats.has(request) || (link !== undefined && node.repeats.has(link.req));
}

export function prepareRepeat(
  visit: Visit,
  urlFor: (url: string) => string,
  reenter: Reenter,
): () => Promise<number | undefined> {
  const { link, state, further } = visit;
  // There the app gets new bindings too. This visit's would be those of an answer that is over.
  if (link && node.serverOf(link.req)) {
    return node.prepareRepeat(link.req, urlFor(state.url), state, () => {});
  }
  const url = urlFor(visit.request.url);
  const sent = pairsOf(visit.watch?.sent ?? visit.headers);
  const headers = sent.filter(([name]) => !node.NOT_INHERITED.test(name));
  return async () => {
    const abandon = new AbortController();
    const { signal } = abandon;
    const abandoned = new Promise<undefined>((resolve) => {
      signal.addEventListener('abort', () => resolve(undefined));
    });
    const send = async (): Promise<number> => {
      const request = new Request(url, { headers, signal });
      repeats.add(request);
      const response = await reenter(request, further);
      await drain(response.body, signal);
      return response.status;
    };
    const timer = setTimeout(() => abandon.abort(), REFRESH_TIMEOUT_MS).unref();
    return Promise.race([send(), abandoned]).finally(() => clearTimeout(timer));
  };
}
