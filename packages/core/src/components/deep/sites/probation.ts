import { getOrAdd } from '../../../util/maps';
import type { Probationer } from '../../plan/plan';
import { Standing } from '../../plan/site';

/** In this many other requests a component must come out the same before `deep` skips it. */
const PROOFS = 8;

/**
 * Beneath a reader, a component may take the visitor from where we cannot see, such as a module
 * variable. So what `deep` records is first compared with what other requests render.
 */
export class Probation {
  private readonly standings = new WeakMap<object, Standing>();

  constructor(private readonly isOn: boolean) {}

  standingOf(type: object): Standing {
    return getOrAdd(this.standings, type, () => new Standing());
  }

  /** Those of `types` that have not proven themselves yet. */
  unprovenOf(types: Iterable<object>): Standing[] | undefined {
    return this.isOn ? stillUnproven([...types].map((type) => this.standingOf(type))) : undefined;
  }
}

function stillUnproven(standings: Standing[]): Standing[] | undefined {
  const unproven = standings.filter(({ proofs }) => proofs < PROOFS);
  return unproven.length > 0 ? unproven : undefined;
}

export function isOnProbation(probationer: Probationer): boolean {
  probationer.unproven &&= stillUnproven(probationer.unproven);
  return probationer.unproven !== undefined;
}

/** Whether this use is the one that the request records again, for one of its components. */
export function claimProof({ unproven = [], request: own }: Probationer, request: number): boolean {
  if (request === own || unproven.every(({ claimedBy }) => claimedBy === request)) return false;
  for (const standing of unproven) standing.claimedBy = request;
  return true;
}

/** The request has rendered what `probationer` holds. */
export function noteProof({ unproven = [], request: own }: Probationer, request: number): void {
  if (request === own) return;
  for (const standing of unproven) {
    if (standing.provenBy !== request) standing.proofs += 1;
    standing.provenBy = request;
  }
}
