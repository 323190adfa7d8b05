/** A mistake in set-up. The message names the option and says how to fix it. */
export function setupError(option: string, fix: string): TypeError {
  const error = new TypeError(`ssr-cache: \`${option}\` ${fix}`);
  return Object.assign(error, { code: 'ERR_SSR_CACHE_SETUP' });
}

/** Throws on a misspelt option, which would otherwise be ignored in silence. */
export function rejectUnknownOptions(options: object, known: readonly string[], prefix = ''): void {
  for (const option of Object.keys(options)) {
    if (!known.includes(option)) {
      throw setupError(prefix + option, `is not an option. Use one of: ${known.join(', ')}.`);
    }
  }
}

export function isStringArray(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((item) => typeof item === 'string');
}
