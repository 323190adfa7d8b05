import type { SitePlace } from '../../plan/site';
import type { Finished } from '../../record/aside';
import { storedFrames } from '../../record/frame';
import type { Planned } from '../../record/planner';
import { showsWaiting } from '../../record/settle';
import { IdTrials } from './id-trial';
import { Liveness } from './liveness';
import { refuseTagsBeforeText } from './style-tags';
import { IncompleteRecording } from './subtree-shape';
import { VariantPlanner } from './variant-planner';

/** Plans a whole entry, or what the site at `place` returned. `undefined` if it is not complete. */
export function planDeep(
  source: Finished,
  request: number,
  place?: SitePlace,
): Planned | undefined {
  const { recording, state } = source;
  const frames = storedFrames(recording.root);
  if (showsWaiting(frames)) return undefined;
  refuseTagsBeforeText(frames);
  const planning = {
    recording,
    liveness: new Liveness(recording),
    trials: new IdTrials(source),
    varying: new Set<object>(),
    varyingTexts: new Set<unknown>(),
    engine: state.registry.engine,
    request,
  };
  const planner = new VariantPlanner(planning, place ?? state.sitePlace, recording.root);
  try {
    return place ? planner.planOutput() : planner.planEntry();
  } catch (error) {
    if (error instanceof IncompleteRecording) return undefined;
    throw error;
  }
}
