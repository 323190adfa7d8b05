export const LOCALES = ['en', 'de', 'fr'] as const;
export const CURRENCIES = ['USD', 'EUR', 'GBP'] as const;

export type Locale = (typeof LOCALES)[number];
export type Currency = (typeof CURRENCIES)[number];

export interface Preferences {
  locale: Locale;
  currency: Currency;
}

/** Only known values get through, so visitors cannot fill the cache with variants of their own. */
export function parsePreferences(input: Record<string, unknown>): Preferences {
  return {
    locale: LOCALES.find((locale) => locale === input.locale) ?? 'en',
    currency: CURRENCIES.find((currency) => currency === input.currency) ?? 'USD',
  };
}
