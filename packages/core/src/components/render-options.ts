import type { Engine } from '../cache/engine';
import type { Scope } from '../request/scope';
import type { RecordingBudget } from './admission/recording-budget';
import type { PendingRecording } from './commit/pending';
import type { Renderer } from './internals/renderer-context';
import type { KeyMemos } from './key/key-memos';
import type { Lookup } from './key/lookup';
import type { SharedLoader } from './sharing/shared-loader';
import type { Markers } from './splice/markers';

export interface RenderOptions extends Scope {
  engine: Engine;
  sequence: number;
  /** That of its `RequestState`. */
  visitor?: string;
  isStatic?: boolean;
  /** Whether components may suspend while the shared tier answers. */
  canWait?: boolean;
  /** They may not after all, because this React would render their fallbacks. */
  skipsStore?: boolean;
  identifierPrefix?: string;
  /** The longest that what this render stores may live. */
  maxTtlMs?: number;
  /** For a renderer that cannot wait: what asks this loader is left out, for a later render. */
  scout?: SharedLoader;
}

/** What one render shares with its hits and recordings. */
export interface RenderParts extends Renderer {
  readonly options: RenderOptions;
  /** Differs for each render. */
  readonly serial: number;
  readonly markers: Markers;
  readonly lookup: Lookup;
  readonly memos: KeyMemos;
  readonly loader: SharedLoader | undefined;
  readonly budget: RecordingBudget;
  /** The recordings that are to be committed when it ends. */
  readonly pending: PendingRecording[];
}
