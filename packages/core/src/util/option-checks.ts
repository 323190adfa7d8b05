// The checks of options that page rules, cached data and components have in common.
import { parseStorableDuration, type Duration } from './duration';
import { isStringArray, setupError } from './errors';

export function checkOptionalBoolean(value: unknown, option: string): void {
  if (value !== undefined && typeof value !== 'boolean') {
    throw setupError(option, 'must be true or false.');
  }
}

/** `role` ends the sentence "must be a function". */
export function checkOptionalFunction(value: unknown, option: string, role: string): void {
  if (value !== undefined && typeof value !== 'function') {
    throw setupError(option, `must be a function ${role}.`);
  }
}

export function checkTagsOption(tags: unknown, option: string): void {
  if (tags !== undefined && typeof tags !== 'function' && !isStringArray(tags)) {
    throw setupError(option, 'must be an array of strings, or a function that gives one.');
  }
}

/** In milliseconds. */
export interface Lifetimes {
  ttl: number | undefined;
  staleWhileRevalidate: number;
  staleIfError: number;
}

/** `prefix` names the options' owner in messages, such as `'pages[0].'`. */
export function parseLifetimes(
  options: Partial<Record<keyof Lifetimes, Duration>>,
  prefix: string,
): Lifetimes {
  const parse = (name: keyof Lifetimes): number | undefined => {
    const value = options[name];
    return value === undefined ? undefined : parseStorableDuration(value, prefix + name);
  };
  return {
    ttl: parse('ttl'),
    staleWhileRevalidate: parse('staleWhileRevalidate') ?? 0,
    staleIfError: parse('staleIfError') ?? 0,
  };
}
