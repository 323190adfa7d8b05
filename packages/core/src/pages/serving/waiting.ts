// Which renders a miss waits for, and which it lets others wait for.
import { EVERYONE, liveVariants } from '../storage/directory';
import type { Land, Landing } from './flights';
import type { Visit } from './visit';

/** Two unrelated renders can open a page to everyone, so a third visitor waits for their result. */
const TRIALS = ['\n#trial 1', '\n#trial 2'];

function flightKeyOf({ address, layer }: Visit): string {
  return address.keyFor(layer.shelf.varyOf(address));
}

/** None if the key is trusted, or if trials have been held and did not open the page. */
function trialKeysOf({ address, layer }: Visit): string[] {
  if (!address.credentials) return [];
  const now = Date.now();
  const listing = layer.shelf.directoryOf(address)?.listing;
  const vary = listing?.vary ?? [];
  const selector = address.selectorFor(vary);
  const held = liveVariants(listing, now).filter((variant) => variant.selector === selector);
  if (held.length >= TRIALS.length || (listing?.disputedUntil ?? 0) > now) return [];
  const keys = TRIALS.map((trial) => address.keyFor(vary, EVERYONE) + trial);
  return keys.some((key) => layer.flights.isUnstorable(key)) ? [] : keys;
}

export function isKnownUnstorable(visit: Visit): boolean {
  return visit.layer.flights.isUnstorable(flightKeyOf(visit));
}

/** Waits for the renders that may give this request its page, if any are under way. */
export function waitForOthers(visit: Visit): Promise<Landing[]> | undefined {
  const { flights } = visit.layer;
  const own = flightKeyOf(visit);
  const keys = flights.has(own) ? [own] : trialKeysOf(visit);
  if (keys.length === 0 || !keys.every((key) => flights.has(key))) return undefined;
  return Promise.all(keys.map((key) => flights.join(key)));
}

/** Announces this request's render. If `leads`, others can wait for it. */
export function takeOff(visit: Visit, leads: boolean): Land {
  const { flights } = visit.layer;
  const trial = leads ? trialKeysOf(visit).find((key) => !flights.has(key)) : undefined;
  const keys = trial === undefined ? [flightKeyOf(visit)] : [flightKeyOf(visit), trial];
  const lands = keys.map((key) => flights.start(key, leads));
  return (landing) => lands.forEach((land) => land(landing));
}
