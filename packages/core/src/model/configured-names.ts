import { processWide } from './process-wide';

/** The names in `components` of any cache. Compat's JSX runtime meets elements before a render does. */
export const configuredNames = processWide('configured-names', () => new Set<string>());
