import type { Engine } from '../cache/engine';
import { probeFailures } from '../react-output/probes';
import { formatCount } from './format';
import { html, prose, type Content, type Html } from './html';
import type { Receipt } from './receipt';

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

export function failureNotice(receipt: Receipt): Notice {
  const problem = 'the shared store did not take it, so others may still serve it. Try again.';
  const body = ['The purge of ', namesOf(receipt), ` applies in this process, but ${problem}`];
  return { body, isBad: true };
}

export function notices(
  { enabled, isStoreDown, settings }: Engine,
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
  if (isStoreDown) {
    const body = 'The shared store is not answering. This process is on its own until it is back.';
    all.push({ body, isBad: true });
  }
  return all.map(
    ({ body, isBad }) => html`<p role="status" class="notice ${isBad && 'bad'}">${body}</p>`,
  );
}
