import { useContext, type ReactNode } from 'react';
import type { HeldEntry, PendingRecording, PendingSite } from './commit/outcome';
import { plainElement } from './internals/definition';
import { makeElement } from './internals/react';
import { RecordingDepth, type Renderer } from './internals/renderer-context';
import type { ComponentState } from './key/component-state';
import type { Instance, Keyed } from './key/instance';
import { RecordingBudget } from './key/recording-budget';
import { PropsGuard } from './record/props-guard';
import { Recording, type RecordingOptions } from './record/recording';
import { Tracer } from './record/tracer';
import type { Markers } from './splice/markers';

/** Each recording adds to React's stack, and holds a copy of the markup of those inside it. */
const MAX_NESTED_RECORDINGS = 4;

/** What the entry is to be stored with, or compared to. */
type Purpose = Pick<PendingRecording, 'tags' | 'expiresAt'> & { verifies: HeldEntry | undefined };

/** Begins the recordings of one render. Only a component may call its methods. */
export class Recorder {
  /** The render takes them when it ends. */
  readonly pending: PendingRecording[] = [];
  readonly budget = new RecordingBudget();

  constructor(private readonly renderer: Renderer & { readonly markers: Markers }) {}

  mayRecord(): boolean {
    return useContext(RecordingDepth) < MAX_NESTED_RECORDINGS;
  }

  /** Gives the cached component's element, traced. */
  recordComponent({ state, props, ref }: Instance, keyed: Keyed, purpose: Purpose): ReactNode {
    const { verifies } = purpose;
    const isPartlyKeyed = state.options.key ?? state.keyPaths;
    const marksAll = verifies ? state.hasHoles || state.needsDeep : state.marksAll;
    const recording = this.begin(state, {
      marksAll,
      isDeep: state.isDeep && marksAll,
      onDeep: () => {
        state.needsDeep = true;
        if (!verifies) this.budget.noteRecording();
      },
      props: isPartlyKeyed && { guard: new PropsGuard(props), writers: state.writers },
    });
    this.pending.push({ state, props, ref, ...keyed, recording, ...purpose });
    // A spy is not `===` to its handler. Where none is needed, verification can notice if that shows.
    const needsSpies = marksAll || verifies?.entry.plan?.kind !== 'stored';
    const given = needsSpies ? recording.spies.wrap(props, state.slots) : props;
    return this.trace(recording, plainElement(state.component, given, ref));
  }

  /** Gives `node`, which a site has returned, traced. */
  recordOutput(instance: Instance & Keyed, site: PendingSite, node: ReactNode): ReactNode {
    const recording = this.begin(instance.state, { marksAll: true, isDeep: true });
    for (const [spy, element] of site.slots ?? []) recording.spies.slots.set(spy, element);
    this.pending.push({ ...instance, recording, tags: [], expiresAt: Infinity, site });
    return this.trace(recording, node);
  }

  private begin(
    { registry, admission }: ComponentState,
    options: Pick<RecordingOptions, 'marksAll' | 'isDeep' | 'onDeep' | 'props'>,
  ): Recording {
    const { renderer } = this;
    return new Recording({
      renderer,
      markers: renderer.markers,
      contextKeys: registry.contextKeys,
      volatile: admission.volatile,
      ...options,
    });
  }

  private trace(recording: Recording, node: ReactNode): ReactNode {
    const children = new Tracer(recording).start(node);
    const value = useContext(RecordingDepth) + 1;
    return makeElement(RecordingDepth.Provider, { value, children });
  }
}
