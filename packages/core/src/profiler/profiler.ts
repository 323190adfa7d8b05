import { randomInt } from 'node:crypto';
import type { Engine } from '../cache/engine';
import { unobserved } from '../components/internals/ambient';
import type { Profile, ProfiledComponent } from '../telemetry/profile';
import { currentScope } from '../request/scope';
import { Collections } from './collections';
import { ComponentProfile } from './component-profile';
import { findingsOf } from './findings';
import { RequestTimes, type RenderTimes } from './request-times';
import type { Sample } from './sample';
import { Slowdown } from './slowdown';
import type { Stopwatch } from './stopwatch';
import { Variants } from './variants';
import { getOrAdd } from '../util/maps';

const MAX_COMPONENTS = 300;
/** With fewer, few keys have come up twice, and no place has shown that it varies. */
const ENOUGH_RENDERS = 30;
const RANDOM_RANGE = 2 ** 32;

/** For each sample, this many other renders are timed as a whole. */
const CONTROLS_PER_SAMPLE = 3;

export type Turn = 'sample' | 'control';

/** It leaves `Math.random` alone, which an app may have seeded. */
function drawTurn(share: number): Turn | undefined {
  const drawn = unobserved(() => randomInt(RANDOM_RANGE)) / RANDOM_RANGE;
  if (drawn < share) return 'sample';
  return drawn < share * (1 + CONTROLS_PER_SAMPLE) ? 'control' : undefined;
}

function warningFor(renders: number): Pick<Profile, 'warning'> {
  if (renders === 0 || renders >= ENOUGH_RENDERS) return {};
  return {
    warning: `These are too few samples to go by: ${renders} of the ${ENOUGH_RENDERS} that it takes. Send more requests, or raise \`profile\`.`,
  };
}

/** Those that would not pay follow by their share: with another key, they might. */
function bySaving(a: ProfiledComponent, b: ProfiledComponent): number {
  return b.savingMs - a.savingMs || b.renderMs - a.renderMs;
}

/** Picks the renders to sample for one cache, and adds up what they show. */
export class Profiler {
  readonly collections = new Collections();
  private readonly requests = new RequestTimes(this.collections);
  private readonly variants = new Variants();
  private readonly slowdown = new Slowdown();
  private latest: { sequence?: number; turn: Turn | undefined } | undefined;
  private renders = 0;
  private readonly all = { weight: 0, renderMs: 0 };
  /** Weak, because a component that is declared inside another holds that one's props. */
  private readonly byType = new WeakMap<object, ComponentProfile>();
  /** Those that the app has cached somewhere, which need no advice where it has not. */
  private readonly cachedTypes = new WeakSet<object>();
  /** The profiles that are kept, each with `all.weight` as it was when it was first seen. */
  private readonly kept = new Map<ComponentProfile, { since: number; type: WeakRef<object> }>();

  private constructor(private readonly share: number) {}

  static of(engine: Engine): Profiler {
    engine.profiler ??= new Profiler(engine.settings.profile);
    return engine.profiler as Profiler;
  }

  /** The first request is sampled, and then some at random: every nth could keep meeting one page. */
  takeTurn(): Turn | undefined {
    // The renders of one request share a turn: Next's adapter starts two and uses one.
    const sequence = currentScope()?.sequence;
    if (sequence !== undefined && sequence === this.latest?.sequence) return this.latest.turn;
    const turn = this.latest ? drawTurn(this.share) : 'sample';
    this.requests.count(turn === 'sample');
    this.latest = { sequence, turn };
    return turn;
  }

  addControl({ firstPassMs = 0 }: Stopwatch): void {
    this.slowdown.control.add(firstPassMs, this.weight);
  }

  /** Takes a render that has ended well. */
  add(sample: Sample, request: RenderTimes['request']): void {
    const start = performance.now();
    this.renders += 1;
    const { weight, slowdown } = this;
    const { stopwatch } = sample;
    slowdown.sampled.add(stopwatch.firstPassMs ?? 0, weight);
    const findings = findingsOf(sample, slowdown.correction);
    const { renderMs } = findings;
    for (const type of sample.cachedTypes) this.noteCached(type);
    for (const [type, uses] of findings.byType) {
      if (!this.cachedTypes.has(type)) this.profileOf(type).add(uses, findings, weight);
    }
    this.all.weight += weight;
    this.all.renderMs += weight * renderMs;
    if (this.kept.size > MAX_COMPONENTS) this.dropCheapest();
    this.requests.add({
      request,
      stopwatch,
      renderMs,
      analysisMs: performance.now() - start,
      weight,
    });
  }

  report(): Profile {
    const { renders, all } = this;
    const components = [...this.kept.keys()].map((profile) => profile.describe(all));
    const renderMs = renders > 0 ? all.renderMs / all.weight : 0;
    const [best] = components.sort(bySaving);
    return {
      renders,
      renderMs,
      ...warningFor(renders),
      ...this.requests.describe(best),
      components,
    };
  }

  /** Later renders count for more: the first ones run code that V8 has not yet optimised. */
  private get weight(): number {
    return this.renders ** 2;
  }

  private noteCached(type: object): void {
    this.cachedTypes.add(type);
    const profile = this.byType.get(type);
    if (profile) this.kept.delete(profile);
  }

  private profileOf(type: object): ComponentProfile {
    return getOrAdd(this.byType, type, () => {
      const profile = new ComponentProfile(this.variants);
      this.kept.set(profile, { since: this.all.weight, type: new WeakRef(type) });
      return profile;
    });
  }

  /** Judges each by the renders since it was first seen, so that a newcomer has a chance. */
  private dropCheapest(): void {
    const ranked = [...this.kept]
      .map(([profile, { since, type }]) => {
        return { profile, type, meanMs: profile.renderMs / (this.all.weight - since) };
      })
      .sort((a, b) => b.meanMs - a.meanMs);
    for (const { profile, type } of ranked.slice(MAX_COMPONENTS)) {
      this.kept.delete(profile);
      const alive = type.deref();
      if (alive) this.byType.delete(alive);
    }
  }
}
