import type { Engine } from '../cache/engine';
import { probeFailures } from '../react-output/probes';
import { isObject } from '../util/guards';
import { formatCount } from './format';
import { html, prose, type Content, type Html } from './html';
import type { Receipt } from './receipt';
import { recoveryOf, troubleOf } from './store-status';

export interface Notice {
  body: Content;
  isBad?: boolean;
}

/** The names are the user's text, so they do not pass through `prose`. */
function namesOf({ targets, others }: Receipt): Content {
  const names = targets.map(
    ({ field, name }, index) => html`${index > 0 && ', '}${field} <code>${name}</code>`,
  );
  return [names, others > 0 && ` and ${formatCount(others)} more`];
}

export function purgeNotice({ settings }: Engine, receipt: Receipt): Notice {
  const names = namesOf(receipt);
  if (receipt.removed > 0) {
    const count = formatCount(receipt.removed);
    return { body: ['Purged ', names, `. Entries removed from this process: ${count}.`] };
  }
  const told = [settings.store && 'the shared store', settings.onPurge && '`onPurge`'];
  const others = told.filter(Boolean).join(' and ');
  const reach = others && prose(` The purge still went to ${others}.`);
  return { body: ['Nothing in this process matched ', names, '.', reach] };
}

const NOT_TAKEN =
  'the shared store did not take it, so other processes may still serve it. This process sends it again when the store is back, unless it is stopped first.';
const NOT_PASSED_ON = '`onPurge` failed, so your CDN may still serve it. Try again.';

export function failureNotice({ settings }: Engine, receipt: Receipt, error: unknown): Notice {
  const isOfStore = !settings.onPurge || (isObject(error) && error.code === 'ERR_SSR_CACHE_STORE');
  const problem = prose(isOfStore ? NOT_TAKEN : NOT_PASSED_ON);
  const body = ['The purge of ', namesOf(receipt), ' applies in this process, but ', problem];
  return { body, isBad: true };
}

export function notices(
  { enabled, storeStatus, settings }: Engine,
  notice: Notice | undefined,
): Html[] {
  const all = notice ? [notice] : [];
  if (!enabled) {
    all.push({ body: prose('The cache is off. `cache.enable(true)` turns it on.'), isBad: true });
  }
  if (settings.dryRun) {
    const body =
      'This is a dry run. Every visitor gets the real render, and the hits and savings here are a forecast.';
    all.push({ body });
  }
  for (const effect of probeFailures) {
    all.push({ body: prose(`This React did not pass a start-up probe. ${effect}`), isBad: true });
  }
  const trouble = troubleOf(storeStatus);
  const ofStore = trouble ?? recoveryOf(storeStatus);
  if (ofStore) all.push({ body: ofStore, isBad: trouble !== undefined });
  return all.map(
    ({ body, isBad }) => html`<p role="status" class="notice ${isBad && 'bad'}">${body}</p>`,
  );
}
