import { useContext, type ReactNode } from 'react';
import type { PendingRecording, PendingSite } from './commit/outcome';
import { plainElement } from './internals/definition';
import { makeElement } from './internals/react';
import { RecordingDepth, type Renderer } from './internals/renderer-context';
import type { ComponentState } from './key/component-state';
import type { Instance, Keyed } from './key/instance';
import type { HeldEntry } from './key/lookup';
import type { SharedLoader } from './sharing/shared-loader';
import { RecordingBudget } from './admission/recording-budget';
import { PropsGuard } from './record/props-guard';
import { Recording, type RecordingOptions } from './record/recording';
import { Tracer } from './record/tracer';
import type { Markers } from './splice/markers';

/** Each recording adds to React's stack, and holds a copy of the markup of those inside it. */
const MAX_NESTED_RECORDINGS = 4;

/** This many verifications, and then one in this many, also time the component and look for holes. */
const FULL_VERIFICATIONS = 8;

interface Owner extends Renderer {
  readonly markers: Markers;
  readonly loader: SharedLoader | undefined;
}

/** What the entry is to be stored with, or compared to. */
type Purpose = Pick<PendingRecording, 'tags' | 'expiresAt'> & { verifies: HeldEntry | undefined };

/** Begins the recordings of one render. Only a component may call its methods. */
export class Recorder {
  /** The render takes them when it ends. */
  readonly pending: PendingRecording[] = [];
  readonly budget = new RecordingBudget();

  constructor(private readonly renderer: Owner) {}

  mayRecord(): boolean {
    return useContext(RecordingDepth) < MAX_NESTED_RECORDINGS;
  }

  /** Gives the cached component's element, traced. */
  recordComponent({ state, props, ref }: Instance, keyed: Keyed, purpose: Purpose): ReactNode {
    const { verifies } = purpose;
    const isPartlyKeyed = state.options.key ?? state.keyPaths;
    const isRecheck = verifies && !verifies.entry.isUnchecked;
    const marksAll = isRecheck ? state.hasHoles || state.needsDeep : state.marksAll;
    // Where the props were seen to make no hole, they go as they are. That is quicker, and a spy is
    // not `===` to its handler: verification then notices if that shows.
    const watchesProps = marksAll || !isRecheck || verifies.entry.plan?.kind !== 'stored';
    const isGuarded = watchesProps && isPartlyKeyed;
    const recording = this.begin(state, {
      marksAll,
      isDeep: state.isDeep && marksAll,
      isShallow: !watchesProps && this.needsOnlyMarkup(state, verifies),
      onDeep: () => {
        state.needsDeep = true;
        if (!verifies) this.budget.noteRecording();
      },
      props: isGuarded ? { guard: new PropsGuard(props), writers: state.writers } : undefined,
    });
    this.pending.push({ state, props, ref, ...keyed, recording, ...purpose });
    const given = watchesProps ? recording.spies.wrap(props, state.slots, !isPartlyKeyed) : props;
    return this.trace(recording, plainElement(state.component, given, ref));
  }

  /** Gives `node`, which a site has returned, traced. */
  recordOutput(instance: Instance & Keyed, site: PendingSite, node: ReactNode): ReactNode {
    const recording = this.begin(instance.state, { marksAll: true, isDeep: true });
    for (const [spy, element] of site.slots ?? []) recording.spies.slots.set(spy, element);
    this.pending.push({ ...instance, recording, tags: [], expiresAt: Infinity, site });
    return this.trace(recording, node);
  }

  /** An entry that is one piece of markup can be verified without tracing all that makes it. */
  private needsOnlyMarkup(state: ComponentState, { entry }: HeldEntry): boolean {
    const count = (state.verifications += 1);
    if (count <= FULL_VERIFICATIONS || count % FULL_VERIFICATIONS === 0) return false;
    // An inner cached component that nothing traces might wait for the store, which would show.
    const mayWait = this.renderer.loader !== undefined;
    return entry.markup !== undefined && !mayWait;
  }

  private begin(
    { registry, admission }: ComponentState,
    options: Pick<RecordingOptions, 'marksAll' | 'isDeep' | 'isShallow' | 'onDeep' | 'props'>,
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
