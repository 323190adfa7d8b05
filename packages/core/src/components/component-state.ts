import { version, type ElementType } from 'react';
import type { Engine } from '../cache/engine';
import type { CachedOptions } from '../model/component-options';
import { parseDuration } from '../model/duration';
import { digest } from '../model/keys';
import type { Meter } from '../model/meter';
import { componentTag } from '../model/tags';
import { ContextKeys } from './context-keys';
import type { Definition } from './definition';
import { Payoff } from './payoff';
import { parsePath, type PropPath } from './prop-path';
import { ReadSets } from './read-sets';

/** After this many recordings with no hole, only the outermost elements get markers. */
const RECORDINGS_TO_RULE_OUT_HOLES = 64;

/** A code from a fixed set, and free text. */
export interface Reason {
  code: string;
  detail?: string;
}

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
  readonly readSets: ReadSets;
  readonly payoff = new Payoff();

  /** Why it is reported as bypassed while its payoff has it paused. */
  pauseReason: Reason = { code: 'unprofitable' };
  /** Set by a mismatch. It is never cached again. */
  hasMismatched = false;
  /** Set when its template cannot be made. Its template values then join the key. */
  usesPlainKeys = false;
  /** It has holes or eager images, whose hoisted tags would change order if it waited. */
  isOrderSensitive = false;
  hasHoles = false;
  recordings = 0;
  hitsUntilVerify: number;
  /** The least time that an element of it has taken. The first renders of any code are slow. */
  msPerElement = Infinity;
  /** For the warning about a component that never hits. */
  readonly fruitless = { uses: 0, renders: 0, lastRender: 0, isReported: false };
  private sharedIdentity: string | undefined;

  constructor(
    private readonly definition: Definition,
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
    this.readSets = new ReadSets(registry.contextKeys);
    this.hitsUntilVerify = registry.verifyPeriod;
  }

  get marksAll(): boolean {
    return this.hasHoles || this.recordings < RECORDINGS_TO_RULE_OUT_HOLES;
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
  readonly contextKeys = new ContextKeys();
  readonly verifyPeriod: number;
  private readonly states = new WeakMap<Definition, ComponentState>();
  private count = 0;

  private constructor(readonly engine: Engine) {
    this.contextKeys.adopt(engine.settings.reactContexts);
    this.verifyPeriod = Math.round(1 / engine.settings.verify);
  }

  static of(engine: Engine): ComponentRegistry {
    return engine.part('components', () => new ComponentRegistry(engine));
  }

  stateOf(definition: Definition): ComponentState {
    let state = this.states.get(definition);
    if (!state) {
      this.count += 1;
      state = new ComponentState(definition, `<${this.count}`, this);
      this.states.set(definition, state);
    }
    return state;
  }
}
