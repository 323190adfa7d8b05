import type { ReactNode } from 'react';
import { copyOutput, type CopyFault } from '../components/deep/pattern/copy';
import { matches } from '../components/deep/pattern/match';
import { SUBTREE } from '../components/deep/pattern/pattern';
import { PropSpies } from '../components/record/spies';
import type { Classes } from '../keys/classes';
import { getOrAdd } from '../util/maps';
import { fingerprintOf } from './fingerprints';

/** Of one sample. Past this, nothing more in it is taken to match. */
const MAX_TOKENS = 500_000;
/** A hit may try several variants, and has not just read the data as we have. */
const MATCH_COST_FACTOR = 3;

/** What `deep` would match a node by. */
export interface PatternSummary {
  fingerprint: number;
  /** How long a hit would take to match it. */
  matchMs: number;
  /** The serials of the functions in it that are no handlers. */
  functions: readonly number[];
}

function textOf(token: unknown): string {
  return typeof token === 'string' ? `"${token.length}:${token}` : String(token);
}

/** Describes the nodes of a render that has ended, as the tracer would have. */
export class Patterns {
  private readonly spies = new PropSpies(() => {});
  private readonly known = new Map<ReactNode, PatternSummary | CopyFault>();
  private tokens = 0;

  constructor(private readonly classes: Classes) {}

  of(node: ReactNode): PatternSummary | CopyFault {
    return getOrAdd(this.known, node, () => this.describe(node));
  }

  private describe(node: ReactNode): PatternSummary | CopyFault {
    if (this.tokens > MAX_TOKENS) return 'large-props';
    const { spies, classes } = this;
    const { pattern, functions, fault } = copyOutput(spies.wrapOutput(node), spies.isSpy, classes);
    this.tokens += pattern.length;
    if (fault) return fault;
    const fingerprint = fingerprintOf(pattern.map(textOf).join());
    const whole = [SUBTREE, ...pattern];
    const start = performance.now();
    matches(whole, node);
    return { fingerprint, matchMs: MATCH_COST_FACTOR * (performance.now() - start), functions };
  }
}
