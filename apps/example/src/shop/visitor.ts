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

/** Which variant of a page a visitor gets. All who are logged in see the same things. */
export function visitorKey({ user, locale, currency }: Visitor): string {
  return [user === null ? 'guest' : 'member', locale, currency].join();
}

/** What a page shows of the visitor. The cache fills it into the page that members share. */
export function ownValuesOf({ user }: Visitor): Pick<Visitor, 'user'> {
  return { user };
}

/** For a cache that keeps a page for each user. As JSON, no user's name can pass for a guest. */
export function userKey({ user, locale, currency }: Visitor): string {
  return JSON.stringify([user, locale, currency]);
}

export function preferencesOf({ locale, currency }: Visitor): Preferences {
  return { locale, currency };
}
