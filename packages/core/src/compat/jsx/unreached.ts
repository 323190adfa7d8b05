// Outside production: finds the marked elements of a render that never got their wrapper.
import { version } from 'react';
import { compatHook } from '../../cache/compat-hook';
import { processWide } from '../../util/process-wide';
import { isProduction, warnOnce } from '../../util/warn';

/** A component that is marked for caching. */
type Target = { readonly name: string };

/** A stream that nobody reads never ends, and a component made in a render is new each time. */
const MOST_COUNTED = 1000;

/** Elements made, less those reached. Renders that overlap can only make each other miss one. */
const state = processWide<{ counts?: Map<Target, number> }>(`unreached@${version}`, () => ({}));

export function startCounting(): void {
  state.counts = isProduction() ? undefined : new Map();
}

export function isCounting(): boolean {
  return state.counts !== undefined && state.counts.size < MOST_COUNTED;
}

export function countCreated(target: Target): void {
  state.counts?.set(target, (state.counts.get(target) ?? 0) + 1);
}

export function countReached(target: Target): void {
  const count = state.counts?.get(target);
  if (count) state.counts?.set(target, count - 1);
}

function warn({ name }: Target): void {
  warnOnce(
    `unreached ${name}`,
    `<${name}> is marked for caching, but the JSX runtime could not reach it, so it is not cached. ` +
      'That happens when a component returns it directly, clones it, or hands it to a library. ' +
      `Put it in a fragment, <><${name} /></>, or export cached(${name}, { name: '${name}' }) ` +
      'from its module.',
  );
}

export function warnOfUnreached(hasSucceeded: boolean): void {
  const { counts } = state;
  if (!counts) return;
  state.counts = undefined;
  for (const [target, count] of counts) {
    if (hasSucceeded && count > 0) warn(target);
  }
}

/** An app may use React's own renderer too, as to gather data. Ours must follow within this time. */
const PATIENCE_MS = 1000;

let firstOtherRender: number | undefined;

/** A wrapper is being rendered by React's own function, which no cache can take part in. */
export function noteOtherRenderer(name: string): void {
  if (compatHook.hasRendered) return;
  firstOtherRender ??= Date.now();
  if (Date.now() - firstOtherRender < PATIENCE_MS || isProduction()) return;
  warnOnce(
    'other renderer',
    `<${name}> is marked for caching, but only React's own render functions have been called. ` +
      `Import them from the package's /server entry, or in Next.js use withDocumentCache.`,
  );
}
