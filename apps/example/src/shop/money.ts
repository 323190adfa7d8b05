import type { Currency, Preferences } from './preferences';

const RATES: Record<Currency, number> = { USD: 1, EUR: 0.92, GBP: 0.79 };

const formats = new Map<string, Intl.NumberFormat>();

/** Shows a price, given in US cents, in the visitor's currency. */
export function formatPrice(cents: number, { locale, currency }: Preferences): string {
  const name = `${locale}:${currency}`;
  let format = formats.get(name);
  if (!format) {
    format = new Intl.NumberFormat(locale, { style: 'currency', currency });
    formats.set(name, format);
  }
  return format.format((cents * RATES[currency]) / 100);
}
