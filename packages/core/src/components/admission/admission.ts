import { getOrAdd } from '../../util/maps';
import { detach } from '../../util/strings';
import { KEY_CHARACTER_COST } from '../cost';
import type { AnyContext } from '../internals/react';
import { BackOff } from './back-off';
import type { Sightings } from './sightings';

/** What a recording takes from the balance, and what a hit that pays gives back. */
const RECORDING_PRICE = 20;
const FULL_BALANCE = 300 * RECORDING_PRICE;
/** A component whose keys cost more than its hits save is paused at this many elements below zero. */
const MAX_DEBT = 24_000;
/** Its first render may make this many more recordings, so that a long list is recorded whole. */
const OVERDRAFT = 2000;
/** It is also paused after this many uses in a row that gained nothing. */
const MAX_IDLE_USES = 3000;
/** A recording that the balance does not cover counts as this many of them. */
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
  /** In elements. While it is positive, a key is recorded when it is first seen. */
  private balance = FULL_BALANCE;
  private overdraft = OVERDRAFT;
  private firstRender: number | undefined;

  constructor(private readonly sightings: Sightings) {}

  shouldRecord({ key, contexts, render }: Miss, keyCost: number): boolean {
    const novel = [...contexts].filter(([context, value]) => this.isBeyondFree(context, value));
    this.firstRender ??= render;
    const isCovered = this.balance > 0 || (render === this.firstRender && this.overdraft > 0);
    if (isCovered && novel.length === 0) return true;
    if (this.sightings.wasSeenEarlier(key + [...contexts.values()].join(), render)) return true;
    for (const [context, value] of novel) this.noteNewValue(context, value);
    this.noteUse(0, keyCost);
    return false;
  }

  noteRecording(render: number): void {
    if (this.balance > 0) this.balance = Math.max(0, this.balance - RECORDING_PRICE);
    else if (render === this.firstRender) this.overdraft -= 1;
    else this.backOff.noteIdle(IDLE_USES_PER_RECORDING);
  }

  /** `saved` is in elements. `keyCost` is in characters. */
  noteUse(saved: number, keyCost: number): void {
    const gain = saved - keyCost * KEY_CHARACTER_COST;
    if (gain <= 0) {
      this.balance = Math.max(this.balance + gain, -MAX_DEBT);
      return this.backOff.noteIdle(this.balance > -MAX_DEBT ? 1 : MAX_IDLE_USES);
    }
    this.backOff.reset();
    // Only what hits really save pays off a debt.
    const earned = this.balance < 0 ? gain : RECORDING_PRICE;
    this.balance = Math.min(this.balance + earned, FULL_BALANCE);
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
