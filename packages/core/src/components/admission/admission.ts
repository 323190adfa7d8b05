import type { Meter } from '../../telemetry/meter';
import { getOrAdd } from '../../util/maps';
import { detach } from '../../util/strings';
import { HIT_COST, KEY_CHARACTER_COST } from '../cost';
import type { AnyContext } from '../internals/react';
import { BackOff } from './back-off';
import type { Sightings } from './sightings';

/** Recordings that a component may make on a first sighting, before hits have to repay them. */
const FULL_CREDIT = 300;
/** Its first render may go this far beyond, so that a long list is recorded whole. */
const OVERDRAFT = 2000;
/** A component is paused when its keys have cost this many elements more than its hits have saved. */
const MAX_DEBT = 30_000;
/** It is also paused after this many uses in a row that gained nothing. */
const MAX_IDLE_USES = 3000;
/** A recording without credit counts as this many of them. */
const IDLE_USES_PER_RECORDING = 10;
const SAMPLE_PERIOD = 127;
/** A context's values beyond the first this many always need a second sighting. */
const FREE_CONTEXT_VALUES = 16;
/** When such values lead the hits by this many, the context's readers stay live instead. */
const MAX_NEW_VALUES_LEAD = 16;

export interface Miss {
  /** Stands for the component and its props. */
  key: string;
  /** The keys of the contexts that the component is known to read. */
  contexts: ReadonlyMap<AnyContext, string>;
  /** A number that differs for each render. */
  render: number;
}

interface ContextValues {
  free: Set<string>;
  latest: string;
  lead: number;
}

/** Decides which of one component's misses are recorded, and stops keying while it does not pay. */
export class Admission {
  /** Contexts whose values seldom repeat, such as a nonce. */
  readonly volatile = new Set<AnyContext>();
  private readonly values = new Map<AnyContext, ContextValues>();
  readonly backOff = new BackOff(MAX_IDLE_USES, SAMPLE_PERIOD);
  /** What its hits have saved less what its keys have cost, in elements. A surplus is not kept. */
  private balance = 0;
  /** In recordings. Were it part of the balance, a long tail's keys would keep it from filling. */
  private credit = FULL_CREDIT;
  private firstRender: number | undefined;

  constructor(
    private readonly sightings: Sightings,
    private readonly meter: Meter,
  ) {}

  shouldRecord({ key, contexts, render }: Miss, keyCost: number): boolean {
    const novel = [...contexts].filter(([context, value]) => this.isBeyondFree(context, value));
    const limit = render === (this.firstRender ??= render) ? -OVERDRAFT : 0;
    if (this.credit > limit && novel.length === 0) return true;
    if (this.sightings.wasSeenEarlier(key + [...contexts.values()].join(), render)) return true;
    for (const [context, value] of novel) this.noteNewValue(context, value);
    this.noteUse(0, keyCost);
    return false;
  }

  noteRecording(render: number): void {
    const isUncovered = this.credit <= 0 && render !== this.firstRender;
    if (isUncovered) this.backOff.noteIdle(IDLE_USES_PER_RECORDING);
    this.credit = Math.max(this.credit - 1, -OVERDRAFT);
  }

  /** `saved` is in elements. `keyCost` is in characters. */
  noteUse(saved: number, keyCost: number): void {
    const gain = saved - keyCost * KEY_CHARACTER_COST;
    this.meter.balance += gain - HIT_COST;
    this.balance = Math.min(Math.max(this.balance + gain, -MAX_DEBT), 0);
    if (gain <= 0) return this.backOff.noteIdle(this.balance > -MAX_DEBT ? 1 : MAX_IDLE_USES);
    this.backOff.reset();
    this.credit = Math.min(Math.max(this.credit, 0) + 1, FULL_CREDIT);
    if (this.values.size === 0) return;
    for (const values of this.values.values()) values.lead = Math.max(0, values.lead - 1);
  }

  private isBeyondFree(context: AnyContext, value: string): boolean {
    const { free } = this.valuesOf(context);
    if (free.size < FREE_CONTEXT_VALUES && !free.has(value)) free.add(detach(value));
    return !free.has(value);
  }

  private noteNewValue(context: AnyContext, value: string): void {
    const values = this.valuesOf(context);
    // The cards of one page are one sighting of its value.
    if (values.latest === value) return;
    values.latest = detach(value);
    if (++values.lead >= MAX_NEW_VALUES_LEAD) this.volatile.add(context);
  }

  private valuesOf(context: AnyContext): ContextValues {
    return getOrAdd(this.values, context, () => ({ free: new Set(), latest: '', lead: 0 }));
  }
}
