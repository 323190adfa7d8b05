import { version, type ElementType } from 'react';
import type { Engine } from '../../cache/engine';
import type { CachedOptions } from '../../cache/component-options';
import { parseDuration } from '../../util/duration';
import { digest } from '../../keys/key-of';
import type { Meter } from '../../telemetry/meter';
import { componentTag } from '../../keys/tags';
import { getOrAdd } from '../../util/maps';
import { ContextKeys } from './context-keys';
import type { Definition } from '../internals/definition';
import { Admission } from '../admission/admission';
import { parsePath, type PropPath } from './prop-path';
import { ReadSets } from './read-sets';
import { ComponentEntries } from '../plan/entries';
import type { Classes } from '../../keys/classes';
import type { Reason } from '../../telemetry/reasons';
import { nextSequence } from '../../util/sequence';
import { SitePlace } from '../plan/site';
import { Sightings } from '../admission/sightings';
import { VerificationSchedule } from './verification';

/** After this many recordings with no hole, only the outermost elements get markers. */
const RECORDINGS_TO_RULE_OUT_HOLES = 64;

function optionsFor({ options, madeFrom }: Definition, engine: Engine): CachedOptions {
  const overrides = engine.settings.components.get(options.name);
  if (!overrides || overrides === madeFrom) return options;
  // Either way of keying replaces the other.
  const replacesKey = overrides.key !== undefined || overrides.keyProps !== undefined;
  const declared = replacesKey ? { ...options, key: undefined, keyProps: undefined } : options;
  return { ...declared, ...overrides, name: options.name };
}

/** What one cache knows of one component. */
export class ComponentState {
  readonly component: ElementType;
  readonly options: CachedOptions;
  readonly meter: Meter;
  readonly nameTag: string;
  readonly ttlMs: number;
  readonly slots: readonly string[];
  readonly keyPaths: readonly PropPath[] | undefined;
  readonly templatePaths: readonly PropPath[];
  readonly classes: Classes;
  readonly readSets: ReadSets;
  readonly admission: Admission;
  readonly schedule: VerificationSchedule;
  /** The components in it that were seen to write to its props. */
  readonly writers = new WeakSet<object>();
  readonly isDeep: boolean;
  readonly sitePlace = new SitePlace();

  /** Why it is reported as bypassed while `admission` has it paused. */
  pauseReason: Reason = { code: 'unprofitable' };
  /** Why it is no longer cached, and the sequence number since which. `clear()` ends that. */
  private stopped: { reason: Reason; sequence: number } | undefined;
  /** Whether its uses in one render share large values, and whether those change meanwhile. */
  largeProps: 'own' | 'shared' | 'changing' = 'own';
  /** Set when its template cannot be made. Its template values then join the key. */
  usesPlainKeys = false;
  /**
   * Whether it has holes or eager images, so that waiting for the store would change the order of
   * hoisted tags and styles. Unknown until it has been recorded.
   */
  isOrderSensitive: boolean | undefined;
  /** It has been met deep inside other cached components, as a reply in a thread is. */
  nestsDeeply = false;
  hasHoles = false;
  /** Some of its entries need `deep`, and stay in this process. */
  needsDeep = false;
  recordings = 0;
  verifications = 0;
  /** For the warning about a component that never hits. */
  readonly fruitless = { uses: 0, renders: 0, lastRender: 0, isReported: false };
  private sharedIdentity: string | undefined;

  constructor(
    readonly definition: Definition,
    /** Begins each of its keys in this process. */
    readonly keyPrefix: string,
    readonly registry: ComponentRegistry,
  ) {
    const { engine } = registry;
    const options = optionsFor(definition, engine);
    this.component = definition.component;
    this.options = options;
    this.meter = engine.reporter.meter('component', options.name);
    this.nameTag = componentTag(options.name);
    this.ttlMs = options.ttl === undefined ? Infinity : parseDuration(options.ttl, 'ttl');
    this.slots = options.slots ?? [];
    this.keyPaths = options.keyProps?.map(parsePath);
    this.templatePaths = options.templateProps?.map(parsePath) ?? [];
    this.isDeep = (options.deep ?? engine.settings.deep) && this.templatePaths.length === 0;
    this.meter.isDeep = this.isDeep;
    this.admission = new Admission(registry.sightings, this.meter);
    this.schedule = new VerificationSchedule(Math.round(1 / engine.settings.verify));
    this.classes = registry.engine.settings.classes;
    this.readSets = new ReadSets(registry.contextKeys);
  }

  get stopReason(): Reason | undefined {
    if (this.stopped && this.registry.engine.purgeHistory.wasClearedSince(this.stopped.sequence)) {
      this.stopped = undefined;
    }
    return this.stopped?.reason;
  }

  stop(reason: Reason): void {
    this.stopped = { reason, sequence: nextSequence() };
  }

  /** Only `/compat` waits for a component that depends on order, so no other process would read it. */
  get isWorthSharing(): boolean {
    return !this.isOrderSensitive || this.definition.madeFrom !== undefined;
  }

  /** When an entry that is made now must end. */
  expiry(maxTtlMs = Infinity): number {
    const ttlMs = Math.min(this.ttlMs, maxTtlMs);
    return ttlMs === Infinity ? Infinity : Date.now() + ttlMs;
  }

  get marksAll(): boolean {
    return this.hasHoles || this.needsDeep || this.recordings < RECORDINGS_TO_RULE_OUT_HOLES;
  }

  /** Begins each of its keys in the shared tier. Absent if another component could pass for it. */
  get sharedPrefix(): string | undefined {
    if (this.definition.lookalikes.differ) return undefined;
    const { name, key, keyProps, templateProps, slots } = this.options;
    this.sharedIdentity ??= digest(
      JSON.stringify([name, this.definition.source, String(key), keyProps, templateProps, slots]),
    );
    return `<${version}:${this.sharedIdentity}:`;
  }
}

/** The components that one cache has seen. */
export class ComponentRegistry {
  readonly contextKeys: ContextKeys;
  readonly entries: ComponentEntries;
  readonly sightings = new Sightings();
  /** Whether one of them has been met in the recording of another. */
  hasNesting = false;
  private readonly states = new WeakMap<Definition, ComponentState>();
  private count = 0;

  private constructor(readonly engine: Engine) {
    this.entries = new ComponentEntries(engine);
    this.contextKeys = new ContextKeys(engine.settings.classes);
    this.contextKeys.register(engine.settings.reactContexts);
  }

  static of(engine: Engine): ComponentRegistry {
    return engine.part('components', () => new ComponentRegistry(engine));
  }

  stateOf(definition: Definition): ComponentState {
    const create = (): ComponentState => new ComponentState(definition, `<${++this.count}`, this);
    return getOrAdd(this.states, definition, create);
  }
}
