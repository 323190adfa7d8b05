import type { SitePlace } from '../../plan/site';
import { storedFrames } from '../../record/frame';
import { showsWaiting } from '../../record/settle';
import { refuseTagsBeforeText } from './style-tags';
import { IdTrials, type TrialSource } from './id-trial';
import { Liveness } from './liveness';
import { IncompleteRecording } from './subtree-shape';
import { VariantPlanner, type Planned } from './variant-planner';

/** Plans a finished recording that needs `deep`. `undefined` if it is not complete. */
export function planDeep(
  source: TrialSource & { sequence: number },
  place: SitePlace,
  of: 'entry' | 'output',
): Planned | undefined {
  const { recording, registry, sequence: request } = source;
  const frames = storedFrames(recording.root);
  if (showsWaiting(frames)) return undefined;
  refuseTagsBeforeText(frames);
  const planning = {
    recording,
    liveness: new Liveness(recording),
    trials: new IdTrials(source),
    varying: new Set<object>(),
    varyingTexts: new Set<unknown>(),
    probation: registry.probation,
    request,
  };
  const planner = new VariantPlanner(planning, place, recording.root);
  try {
    return of === 'entry' ? planner.planEntry() : planner.planOutput();
  } catch (error) {
    if (error instanceof IncompleteRecording) return undefined;
    throw error;
  }
}
