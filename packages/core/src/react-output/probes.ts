import { processWide } from '../util/process-wide';

/** What each start-up probe that has failed turns off, in words. */
export const probeFailures = processWide('probe-failures', () => new Set<string>());
