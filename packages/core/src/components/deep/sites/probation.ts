// Beneath a reader, a component may take the visitor from where we cannot see, such as a module
// variable. So what `deep` records is first compared with what other requests render.
import type { Engine } from '../../../cache/engine';
import { getOrAdd } from '../../../util/maps';
import type { Element } from '../../internals/react';
import type { Probationer } from '../../plan/plan';
import { ProofCount } from '../../plan/site';
import type { Frame } from '../../record/frame';

/** In this many other requests a component must come out the same before `deep` skips it. */
const PROOFS = 8;

export function proofCountOf(engine: Engine, component: Frame): ProofCount {
  const counts = engine.part('proof counts', () => new WeakMap<object, ProofCount>());
  return getOrAdd(counts, (component.node as Element).type as object, () => new ProofCount());
}

/** The components among these frames that have not proven themselves yet. */
export function unprovenOf(engine: Engine, frames: readonly Frame[]): ProofCount[] | undefined {
  if (engine.settings.verify === 0) return undefined;
  const components = frames.filter((frame) => frame.kind === 'component');
  return stillUnproven([...new Set(components.map((frame) => proofCountOf(engine, frame)))]);
}

function stillUnproven(counts: ProofCount[]): ProofCount[] | undefined {
  const unproven = counts.filter(({ proofs }) => proofs < PROOFS);
  return unproven.length > 0 ? unproven : undefined;
}

export function isOnProbation(probationer: Probationer): boolean {
  probationer.unproven &&= stillUnproven(probationer.unproven);
  return probationer.unproven !== undefined;
}

/** Whether this use is the one that the request records again, for one of its components. */
export function claimProof({ unproven = [], request: own }: Probationer, request: number): boolean {
  if (request === own || unproven.every(({ claimedBy }) => claimedBy === request)) return false;
  for (const count of unproven) count.claimedBy = request;
  return true;
}

/** The request has rendered what `probationer` holds. */
export function noteProof({ unproven = [], request: own }: Probationer, request: number): void {
  if (request === own) return;
  for (const count of unproven) {
    if (count.provenBy !== request) count.proofs += 1;
    count.provenBy = request;
  }
}
