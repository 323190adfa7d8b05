import type { Engine } from '../cache/engine';
import type { Profile, ProfiledComponent } from '../telemetry/profile';
import { currentScope } from '../request/scope';
import { ComponentProfile } from './component-profile';
import type { Findings } from './findings';
import { RequestTimes } from './request-times';
import { getOrAdd } from '../util/maps';

const MAX_COMPONENTS = 300;

/** Those that would not pay follow by their share: with another key, they might. */
function bySaving(a: ProfiledComponent, b: ProfiledComponent): number {
  return b.savingMs - a.savingMs || b.renderMs - a.renderMs;
}

/** Picks the renders to sample for one cache, and adds up what they show. */
export class Profiler {
  readonly requests = new RequestTimes();
  private untilSample = 0;
  private turn: { sequence?: number; isDue: boolean } = { isDue: false };
  private renders = 0;
  private readonly all = { weight: 0, renderMs: 0 };
  /** Weak, because a component that is declared inside another holds that one's props. */
  private readonly byType = new WeakMap<object, ComponentProfile>();
  /** The profiles that are kept, each with `all.weight` as it was when it was first seen. */
  private readonly kept = new Map<ComponentProfile, { since: number; type: WeakRef<object> }>();

  private constructor(private readonly share: number) {}

  static of(engine: Engine): Profiler {
    engine.profiler ??= new Profiler(engine.settings.profile);
    return engine.profiler as Profiler;
  }

  /** True for the first request, and then evenly for `share` of all. */
  takesTurn(): boolean {
    // The renders of one request share a turn: Next's adapter starts two and uses one.
    const sequence = currentScope()?.sequence;
    if (sequence !== undefined && sequence === this.turn.sequence) return this.turn.isDue;
    const isDue = this.untilSample <= 0;
    this.untilSample += (isDue ? 1 / this.share : 0) - 1;
    this.turn = { sequence, isDue };
    return isDue;
  }

  add(findings: Findings): void {
    this.renders += 1;
    // Later renders count for more: the first ones run code that V8 has not yet optimised.
    const weight = this.renders ** 2;
    for (const [type, uses] of findings.byType) this.profileOf(type).add(uses, findings, weight);
    this.all.weight += weight;
    this.all.renderMs += weight * findings.renderMs;
    if (this.kept.size > MAX_COMPONENTS) this.dropCheapest();
  }

  report(): Profile {
    const { renders, all } = this;
    const components = [...this.kept.keys()].map((profile) => profile.describe(all));
    const renderMs = renders > 0 ? all.renderMs / all.weight : 0;
    const [best] = components.sort(bySaving);
    return { renders, renderMs, ...this.requests.describe(best?.savingShare ?? 0), components };
  }

  private profileOf(type: object): ComponentProfile {
    return getOrAdd(this.byType, type, () => {
      const profile = new ComponentProfile();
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
