// Makes a page of the app's answer, and stores it.
import type { EntryMeta } from '../../cache/entry';
import type { Reason } from '../../telemetry/reasons';
import type { ResponseHead } from '../http/fields';
import { responseViewOf } from '../policy/cacheability';
import { determineLifetime, expiryOf } from '../policy/freshness';
import { isSameAnswer } from '../policy/compare';
import { createPage, type Content, type Found, type Page } from '../storage/page';
import type { RenderFacts } from '../storage/page-store';
import { withOtherPages } from './disputes';
import { type KeyedRequest } from './request';
import { storeForMembers } from './member-renders';
import { checkWorth } from './shared-by-inputs';
import { digest } from '../../keys/key-of';
import { ALL_HEADERS, describeInput } from '../../telemetry/input-names';
import { cureFor } from '../../telemetry/inputs';
import { warnOnce } from '../../util/warn';
import { inputValueOf } from '../http/selector';

export function metaOf({ route, scope, dependencies }: KeyedRequest, expiresAt: number): EntryMeta {
  const tags = [...dependencies.tags];
  return { layer: 'page', name: route.rule.name, sequence: scope.sequence, tags, expiresAt };
}

/** The app's answer, as a page would hold it. */
export interface Rendered extends Pick<RenderFacts, 'inputs' | 'suspects'> {
  head: ResponseHead;
  content: Content;
}

function noteInputs({ route, head, middleware }: KeyedRequest, inputs: readonly string[]): void {
  for (const input of inputs) {
    const value = (): string => digest(inputValueOf(input, head, middleware.settings));
    if (!route.meter.inputs.add(input, value) && input !== ALL_HEADERS) continue;
    const problem = `pages under ${route.rule.name} read ${describeInput(input)}, so each of its many values needs its own page`;
    const fix = `To get hits, read only what matters, as in: ${cureFor(input)}`;
    warnOnce(`input ${input}`, `${problem}. ${fix}`);
  }
}

export function storePage(
  request: KeyedRequest,
  { head, content, inputs, suspects }: Rendered,
  renderMs: number,
): Found | Reason {
  const refusal = checkWorth(request, inputs);
  if (refusal) return refusal;
  const { member } = request;
  const { store, settings, admission } = request.middleware;
  const { rule, path } = request.route;
  const now = Date.now();
  const { expiresAt } = request.dependencies;
  const canValidate = expiresAt === Infinity && !content.head.hasGaps;
  const lifetime = determineLifetime(
    responseViewOf(head, rule),
    rule,
    { expiresAt, canValidate },
    now,
  );
  if (!lifetime) return { code: expiresAt <= now ? 'expired' : 'no-lifetime' };

  const meta = metaOf(request, expiryOf(lifetime, now));
  const page = createPage(meta, content, { path, lifetime, renderMs });
  const { hadColdData } = request.dependencies;
  const agreesWith = (held: Page): boolean => isSameAnswer(held, page, settings.adapter);
  const facts = { inputs, suspects, hadColdData, agreesWith };
  noteInputs(request, inputs);
  if (member) return storeForMembers(request, member, page, facts);
  if (request.purpose === 'visit') admission.pagesOf(rule).noteStored();
  return withOtherPages(request, { content, inputs }, () => store.put(request.key, page, facts));
}
