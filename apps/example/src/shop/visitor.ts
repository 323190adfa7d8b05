import { parsePreferences, type Preferences } from './preferences';

/** Everything about a request that changes what a page shows, apart from its URL. */
export interface Visitor extends Preferences {
  /** The name of whoever is logged in. */
  user: string | null;
}

export const GUEST: Visitor = { user: null, ...parsePreferences({}) };

declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- types the cache's `key` functions
  namespace SsrCache {
    // eslint-disable-next-line @typescript-eslint/no-empty-object-type
    interface Context extends Visitor {}
  }
}

/** Which variant of a page a visitor gets. As JSON, no user's name can pass for a guest. */
export function visitorKey({ user, locale, currency }: Visitor): string {
  return JSON.stringify([user, locale, currency]);
}

export function preferencesOf({ locale, currency }: Visitor): Preferences {
  return { locale, currency };
}
