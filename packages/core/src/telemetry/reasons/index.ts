// Each code is a metric label, so none may be renamed. inspector/messages/ must explain them all.
import type { ComponentCode } from './components';
import type { DataCode } from './data';
import type { PageCode } from './pages';

export { isReaderCause, type HoleCause } from './components';
export type { ComponentCode, DataCode, PageCode };

/** Why a miss repeats, in any layer, although its result is stored each time. */
export const MISS_CODES = ['new-key', 'was-purged', 'had-expired', 'was-evicted'] as const;
export type MissCode = (typeof MISS_CODES)[number];

/** `dry-run` stands for what would have been a hit. */
export type CommonCode = MissCode | 'dry-run';

export type ReasonCode = PageCode | ComponentCode | DataCode | CommonCode;

export interface Reason {
  code: ReasonCode;
  /** Free text. It never holds a credential. */
  detail?: string;
}
