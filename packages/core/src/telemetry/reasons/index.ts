// Each code is a metric label, so none may be renamed. inspector/messages/ must explain them all.
import type { ComponentCode } from './components';
import type { DataCode } from './data';
import type { PageCode } from './pages';

export { isReaderCause, type HoleCause } from './components';
export type { ComponentCode, DataCode, PageCode };

export type ReasonCode = PageCode | ComponentCode | DataCode;

export interface Reason {
  code: ReasonCode;
  /** Free text. It never holds a credential. */
  detail?: string;
}
