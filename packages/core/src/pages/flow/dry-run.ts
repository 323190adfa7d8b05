// In a dry run each request is rendered. The page that it would have been served is compared with that.
import { areStreamedAlike } from '../../react-output/boundaries';
import type { Difference } from '../../telemetry/meter';
import type { Reason } from '../../telemetry/reasons';
import { cookieName } from '../http/credentials';
import { filledWith, withGapsFor } from '../personal/template';
import { isTransient } from '../policy/cacheability';
import { differenceOf, isSameAnswer } from '../policy/compare';
import { createPage, withEvidence, type Content, type Page } from '../storage/page';
import { isPinned } from '../storage/sharing';
import { onPage } from './disputes';
import { countHit } from './hit';
import { lookUp, type Hit } from './look-up';
import { Miss } from './miss';
import type { Render } from './render';
import type { KeyedRequest } from './request';

/** Whether a miss could have stored it. That a framework's own answer may be is seen only by watching. */
function isOrdinary({ refusal, passedThrough }: Render): boolean {
  return refusal === undefined || refusal.code === passedThrough;
}

/** What the app has done beside giving a page, which a hit would not have done. */
function sideEffectOf(
  { dependencies, sessionChange }: KeyedRequest,
  { head }: Render,
): Difference | undefined {
  const [cookie] = head?.appsCookies ?? [];
  if (cookie !== undefined) {
    return {
      excerpts: `the app set the cookie ${cookieName(cookie)}, and a hit would not`,
      place: 'a cookie that the app set',
    };
  }
  if (dependencies.refusal?.code !== 'write' && !sessionChange?.()) return undefined;
  return {
    excerpts: 'the app changed the session or purged something, and a hit would not',
    place: 'a write that the app made',
  };
}

/** The new page keeps the old one's lifetime, or the forecast would lack the miss at its end. */
function replace(
  { middleware, member, nonces, dependencies }: KeyedRequest,
  hit: Hit,
  real: Content,
): void {
  const { key, page } = hit;
  if (!middleware.store.holds(hit)) return;
  const unpinned = page.sharing?.fields.map(({ range }, field) =>
    isPinned(range) ? undefined : member?.values[field],
  );
  const content = withGapsFor(real, unpinned ?? [], nonces.length);
  const tags = [...new Set([...page.tags, ...dependencies.tags])];
  const replacement: Page = { ...createPage({ ...page, tags }, content, page), wasHit: true };
  middleware.store.entries.put(key, withEvidence(replacement, page.evidence));
}

/** It says nothing where the render has failed, or has no whole body. */
function compare(request: KeyedRequest, hit: Hit, render: Render): void {
  const { route, member, nonces, middleware } = request;
  const { adapter } = middleware.settings;
  const status = render.head?.status;
  const hasBody = status !== undefined && status !== 304 && request.head.method === 'GET';
  if (!hasBody || isTransient(status)) return;
  const effect = status === hit.page.head.status ? sideEffectOf(request, render) : undefined;
  const trial = { key: hit.key, sequence: hit.page.sequence, visitor: request.state.visitor };
  if (effect) return route.meter.compared(trial, onPage(request, effect));
  const real = render.content();
  if ('code' in real) return;

  const served = member ? filledWith(hit.page, member.values, nonces.length) : hit.page;
  if (isSameAnswer(served, real, adapter)) return route.meter.compared(trial, undefined);
  // A part that is ready in time is sent in its place, and one that is not is streamed.
  if (status === hit.page.head.status && !areStreamedAlike(served.body, real.body)) {
    // A first render is often the only late one, and would leave each hit uncompared.
    if (hit.isFresh && isOrdinary(render)) replace(request, hit, real);
    return;
  }
  const difference = onPage(request, differenceOf(served, real, adapter));
  const replaced = hit.isFresh && isOrdinary(render) ? difference.versions : undefined;
  route.meter.compared({ ...trial, replaced }, difference);
  if (replaced) replace(request, hit, real);
}

/** With no `hit`, another request's render is under way, for which a real run would have waited. */
export class DryRun extends Miss {
  constructor(
    request: KeyedRequest,
    private readonly hit: Hit | undefined,
  ) {
    super(request, () => {});
  }

  get standsForHit(): boolean {
    return this.hit !== undefined;
  }

  /** A hit would have learnt nothing from it. */
  override onRefusal(refusal: Reason): void {
    if (!this.hit?.isFresh) super.onRefusal(refusal);
  }

  override onDone(): void {
    const { request, render } = this;
    const { meter } = request.route;
    const timing = this.timeSinceStart();
    const hit = this.hit ?? (render.refusal ? undefined : lookUp(request));
    if (!hit) return super.onDone();
    try {
      compare(request, hit, render);
    } catch (error) {
      meter.error(error, 'store');
    }
    if (hit.isFresh && isOrdinary(render)) meter.noteTiming(timing, 0);
    countHit(request, hit);
    request.scope.dependencies = undefined;
    if (hit.isFresh) return;
    // This render takes the place of the stale page's refresh.
    request.purpose = 'refresh';
    super.onDone();
    if (render.refusal && !isTransient(render.head?.status ?? 500))
      request.middleware.store.drop(hit);
  }
}
