import type { Engine } from '../cache/engine';
import type { Scope } from '../request/scope';
import type { Renderer } from './internals/renderer-context';
import type { ComponentRegistry } from './key/component-state';
import type { SharedLoader } from './sharing/shared-loader';
import type { Markers } from './splice/markers';

export interface RenderOptions extends Scope {
  engine: Engine;
  sequence: number;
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
  readonly mode: string;
  readonly registry: ComponentRegistry;
  readonly markers: Markers;
  readonly loader: SharedLoader | undefined;
}
