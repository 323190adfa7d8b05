import { useContext, type ReactNode } from 'react';
import { RecordingBudget } from './admission/recording-budget';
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

/** Begins the recordings of one render. Only a component may call its methods. */
export class Recorder {
  /** The render takes them when it ends. */
  readonly pending: PendingRecording[] = [];
  readonly budget = new RecordingBudget();

  constructor(private readonly renderer: RenderParts) {}

  mayRecord(): boolean {
    return useContext(RecordingDepth) < MAX_NESTED_RECORDINGS;
  }

  /** Gives the cached component's element, traced. */
  recordComponent(subject: Subject): ReactNode {
    const { state, props, ref, held } = subject;
    const isPartlyKeyed = state.options.key ?? state.keyPaths;
    const isRecheck = held && !held.entry.isUnchecked;
    const marksAll = isRecheck ? state.hasHoles || state.needsDeep : state.marksAll;
    // Where the props were seen to make no hole, they go as they are. That is quicker, and a spy is
    // not `===` to its handler: verification then notices if that shows.
    const watchesProps = marksAll || !isRecheck || held.entry.plan?.kind !== 'stored';
    let mode: RecordingMode = 'outermost';
    if (marksAll) mode = state.isDeep ? 'deep' : 'holes';
    if (!watchesProps && this.needsOnlyMarkup(subject)) mode = 'markup';

    const isGuarded = watchesProps && isPartlyKeyed;
    const guard = isGuarded ? { guard: new PropsGuard(props), writers: state.writers } : undefined;
    const recording = this.begin(subject, mode, guard);
    const given = watchesProps ? recording.spies.wrap(props, state.slots, !isPartlyKeyed) : props;
    return this.trace(recording, plainElement(state.component, given, ref));
  }

  /** Gives `node`, which a site has returned, traced. It may hold slots that `spies` stand for. */
  recordOutput(subject: Subject, node: ReactNode, spies: PropSpies | undefined): ReactNode {
    const recording = this.begin(subject, 'deep');
    recording.noteDeep();
    for (const [spy, element] of spies?.slots ?? []) recording.spies.slots.set(spy, element);
    return this.trace(recording, node);
  }

  /** An entry that is one piece of markup can be verified without tracing all that makes it. */
  private needsOnlyMarkup({ state, held }: Subject): boolean {
    const count = (state.verifications += 1);
    if (count <= FULL_VERIFICATIONS || count % FULL_VERIFICATIONS === 0) return false;
    // An inner cached component that nothing traces might wait for the store, which would show.
    const mayWait = this.renderer.loader !== undefined;
    return held?.entry.markup !== undefined && !mayWait;
  }

  private begin(
    subject: Subject,
    mode: RecordingMode,
    props?: RecordingOptions['props'],
  ): Recording {
    const { renderer } = this;
    const { state, checks } = subject;
    const recording = new Recording({
      renderer,
      markers: renderer.markers,
      contextKeys: state.registry.contextKeys,
      volatile: state.admission.volatile,
      mode,
      props,
      onDeep: () => {
        state.needsDeep = true;
        if (!checks) this.budget.noteRecording();
      },
    });
    this.pending.push({ ...subject, recording });
    return recording;
  }

  private trace(recording: Recording, node: ReactNode): ReactNode {
    const children = new Tracer(recording).start(node);
    const value = useContext(RecordingDepth) + 1;
    return makeElement(RecordingDepth.Provider, { value, children });
  }
}
