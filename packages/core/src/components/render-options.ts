import type { Engine } from '../cache/engine';
import type { RequestContext } from '../model/context';
import type { Dependencies } from '../request/dependencies';
import type { SharedLoader } from './shared-loader';

export interface RenderOptions {
  engine: Engine;
  context?: RequestContext;
  /** The `stamp()` of the start of the request. */
  date: number;
  /** The page that takes over the components' tags and lifetimes. */
  page?: Dependencies;
  /** Set to a reason's code when no component may be read or stored. */
  bypass?: string;
  isStatic?: boolean;
  /** Whether components may suspend while the shared tier answers. */
  canWait?: boolean;
  identifierPrefix?: string;
  /** The longest that what this render stores may live. */
  maxTtlMs?: number;
  /** For a renderer that cannot wait: what asks this loader is left out, for a later render. */
  scout?: SharedLoader;
}
