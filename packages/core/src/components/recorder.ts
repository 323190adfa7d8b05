// Begins the recordings of a render. Only a component may call these functions.
import { useContext, type ReactNode } from 'react';
import type { PendingRecording } from './commit/pending';
import { plainElement } from './internals/definition';
import { makeElement } from './internals/react';
import { RecordingDepth } from './internals/renderer-context';
import { PropsGuard } from './record/props-guard';
import { Recording, type RecordingMode, type RecordingOptions } from './record/recording';
import type { PropSpies } from './record/spies';
import { Tracer } from './record/tracer';
import type { RenderParts } from './render-options';

/** Each recording adds to React's stack, and holds a copy of the markup of those inside it. */
const MAX_NESTED_RECORDINGS = 4;

/** This many verifications, and then one in this many, also time the component and look for holes. */
const FULL_VERIFICATIONS = 8;

type Subject = Omit<PendingRecording, 'recording'>;

export function mayRecord(): boolean {
  return useContext(RecordingDepth) < MAX_NESTED_RECORDINGS;
}

/** Gives the cached component's element, traced. */
export function recordComponent(render: RenderParts, subject: Subject): ReactNode {
  const { state, props, ref, held } = subject;
  const isPartlyKeyed = state.options.key ?? state.keyPaths;
  const isRecheck = held && !held.entry.isUnchecked;
  const marksAll = isRecheck ? state.hasHoles || state.needsDeep : state.marksAll;
  // Where the props were seen to make no hole, they go as they are. That is quicker, and a spy is
  // not `===` to its handler: verification then notices if that shows.
  const watchesProps = marksAll || !isRecheck || held.entry.plan?.kind !== 'stored';
  let mode: RecordingMode = 'outermost';
  if (marksAll) mode = state.isDeep ? 'deep' : 'holes';
  if (!watchesProps && needsOnlyMarkup(render, subject)) mode = 'markup';

  const isGuarded = watchesProps && isPartlyKeyed;
  const guard = isGuarded ? { guard: new PropsGuard(props), writers: state.writers } : undefined;
  const recording = begin(render, subject, mode, guard);
  const given = watchesProps ? recording.spies.wrap(props, state.slots, !isPartlyKeyed) : props;
  return trace(recording, plainElement(state.component, given, ref));
}

/** Gives `node`, which a site has returned, traced. It may hold slots that `spies` stand for. */
export function recordOutput(
  render: RenderParts,
  subject: Subject,
  node: ReactNode,
  spies: PropSpies | undefined,
): ReactNode {
  const recording = begin(render, subject, 'deep');
  recording.noteDeep();
  for (const [spy, element] of spies?.slots ?? []) recording.spies.slots.set(spy, element);
  return trace(recording, node);
}

/** An entry that is one piece of markup can be verified without tracing all that makes it. */
function needsOnlyMarkup(render: RenderParts, { state, held, wouldHit }: Subject): boolean {
  // Untraced, an inner cached component would not know that a hit would have skipped it.
  if (wouldHit && state.registry.hasNesting) return false;
  const count = (state.verifications += 1);
  if (count <= FULL_VERIFICATIONS || count % FULL_VERIFICATIONS === 0) return false;
  // An inner cached component that nothing traces might wait for the store, which would show.
  const mayWait = render.loader !== undefined;
  return held?.entry.markup !== undefined && !mayWait;
}

function begin(
  render: RenderParts,
  subject: Subject,
  mode: RecordingMode,
  props?: RecordingOptions['props'],
): Recording {
  const { state, checks } = subject;
  const recording = new Recording({
    renderer: render,
    markers: render.markers,
    contextKeys: state.registry.contextKeys,
    volatile: state.admission.volatile,
    mode,
    standsForHit: subject.wouldHit !== undefined,
    props,
    owner: subject.site?.place.owner,
    onDeep: () => {
      state.needsDeep = true;
      if (!checks) render.budget.noteRecording();
    },
  });
  render.pending.push({ ...subject, recording });
  return recording;
}

function trace(recording: Recording, node: ReactNode): ReactNode {
  const children = new Tracer(recording).start(node);
  const value = useContext(RecordingDepth) + 1;
  return makeElement(RecordingDepth.Provider, { value, children });
}
