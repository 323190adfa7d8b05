import type { ServerResponse } from 'node:http';
import type { StoreBudget } from '../cache/shared/shared-tier';
import { nextSequence } from '../util/sequence';
import { Dependencies } from './dependencies';

/** Tells the app's reads from those of its framework, during one miss. */
export interface FrameworkWatch {
  /** Whether the framework is making this read for itself. `input` is empty for a listing. */
  isOwnRead(input: string): boolean;
  /** The answer is whole. What the app could have read unseen must be reported now. */
  finish(): void;
}

/** Is told what the app reads of its request, through objects that the cache did not hand out. */
export interface RequestReader {
  /** The request's `Host`, by which a copy of its headers is known. */
  readonly host: string | undefined;
  readonly framework: FrameworkWatch | undefined;
  /** `name` is that of an input. */
  read(name: string): void;
  readAllHeaders(): void;
  noteWatchedCopy(): void;
}

/** One for each request, from its arrival on. All its scopes point to it. */
export class RequestState {
  readonly sequence = nextSequence();
  /** The same moment, by `Date.now()`. */
  readonly time = Date.now();
  /** Those of its page. */
  readonly dependencies = new Dependencies();
  reader: RequestReader | undefined;
  /** Node's own, until it is over. A Fetch handler finds its server by it. */
  response: ServerResponse | undefined;
  hasEnded = false;
  /** Set once the app's answer is being copied, to be stored under this rule. */
  capturedFor: { ignoreCacheControl: boolean } | undefined;
  /** Gathers the purges of a request that may be a write. */
  purges: { count: number; pending: Set<Promise<void>> } | undefined;
  /** Whether its visitor has written lately. Then stale data does not even stand in for a failure. */
  hasWritten = false;
  /** In a dry run, a digest of its credentials, if it has any. */
  visitor: string | undefined;
  /** Set while the profiler is on. `idleMs` is how long the event loop had been idle when it came. */
  profiled: { isRuled: boolean; idleMs: number } | undefined;
  private readonly spent: StoreBudget = {};

  /** `url` is as it was before any code has rewritten it. */
  constructor(readonly url = '') {}

  /** Work that outlives the request, such as a timer's, holds up no visitor. */
  get budget(): StoreBudget {
    return this.hasEnded ? {} : this.spent;
  }

  end(): void {
    this.hasEnded = true;
    this.reader = this.response = this.profiled = undefined;
  }
}
