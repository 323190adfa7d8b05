import type { ReactNode } from 'react';
import type { ReasonCode } from '../telemetry/reasons';
import { cacheCalls } from '../request/scope';
import { plainElement } from './internals/definition';
import { stayLive } from './internals/watch';
import { PropSpies } from './record/spies';
import type { Instance, Keyed } from './key/instance';
import type { HeldEntry, Lookup } from './key/lookup';
import { claimProof, isOnProbation } from './deep/sites/probation';
import { matches } from './deep/pattern/match';
import { serialOf } from './deep/pattern/pattern';
import type { Plan, MatchSite, SiteVariant } from './plan/plan';
import { SITE_COST } from './plan/site';
import type { Recorder } from './recorder';
import type { SiteMatcher } from './deep/sites/enter-site';
import { Replay } from './replay/replay';
import { needsWidening, widen } from './deep/sites/widening';
import type { Dependencies } from '../request/dependencies';

/** What the sites of one render have in common. */
export interface SiteContext {
  readonly renderer: Replay['renderer'];
  readonly lookup: Lookup;
  readonly recorder: Recorder;
  /** Differs for each render. */
  readonly serial: number;
  readonly request: number;
}

/** What a component returns that has looked inside a slot may hold a copy of it, which is not ours to store. */
function noteSlotRead(): void {
  cacheCalls.count += 1;
  stayLive('reads-slot');
}

/** One use of an entry that has sites. It is a hit only once one of them has skipped something. */
export class SiteHit implements SiteMatcher {
  private isReported = false;
  private tags: readonly string[];
  private spies: PropSpies | undefined;

  constructor(
    private readonly context: SiteContext,
    private readonly instance: Instance & { dependents: Dependencies | undefined },
    private readonly keyed: Keyed,
    private readonly held: HeldEntry,
  ) {
    this.tags = held.entry.tags;
  }

  /** Gives what React is to render for the cached component. */
  start(): ReactNode {
    const { state, props, ref } = this.instance;
    if (state.slots.length > 0) this.spies = new PropSpies(noteSlotRead);
    const element = plainElement(
      state.component,
      this.spies?.wrapSlots(props, state.slots) ?? props,
      ref,
    );
    return this.replay(this.held.entry.plan, element);
  }

  match(site: MatchSite, node: ReactNode): ReactNode {
    const variant = this.find(site, node);
    if (!variant) return this.miss(site, node);
    site.misses = 0;
    if (variant.unproven && isOnProbation(variant)) return this.prove(site, variant, node);
    if (variant.plan === null) {
      site.noteIdle();
      return this.pass(node);
    }
    if (variant.gain !== undefined) this.noteSkipped(variant.gain);
    return this.replay(variant.plan, node);
  }

  pass(node: ReactNode, code: ReasonCode = 'all-live'): ReactNode {
    if (this.isReported) return node;
    this.isReported = true;
    const { meter, admission } = this.instance.state;
    meter.bypass(code);
    // The site has cost time too, which a rare hit must not write off.
    if (code === 'all-live' || code === 'unprofitable')
      admission.noteHit(-SITE_COST, this.keyed.cost);
    return node;
  }

  private replay(plan: Plan, node: ReactNode): ReactNode {
    return new Replay(this.context.renderer, this.keyed.values, this).apply(plan, node);
  }

  private find({ variants }: MatchSite, node: ReactNode): SiteVariant | undefined {
    const { lookup } = this.context;
    for (let index = 0; index < variants.length; index++) {
      const variant = variants[index] as SiteVariant;
      if (!lookup.readsHold(variant.reads) || !this.fits(variant, node)) continue;
      if (variant.plan === null) return variant;
      variants[index] = variants[0] as SiteVariant;
      return (variants[0] = variant);
    }
    return undefined;
  }

  private fits({ pattern, reads, aliases, needs }: SiteVariant, node: ReactNode): boolean {
    const { lookup } = this.context;
    const objects = aliases === undefined ? undefined : [];
    if (!matches(pattern, node, 0, objects) || !lookup.needsHold(needs)) return false;
    return !objects || lookup.aliasesOf(objects, reads) === aliases;
  }

  private noteSkipped(gain: number): void {
    const { state, dependents } = this.instance;
    const { entry } = this.held;
    // A stream may have paused while another request added a variant, with tags of its own.
    if (entry.tags !== this.tags) dependents?.add((this.tags = entry.tags), entry.expiresAt);
    state.admission.noteHit(gain - SITE_COST, this.isReported ? 0 : this.keyed.cost);
    if (this.isReported) return;
    this.isReported = true;
    this.context.recorder.budget.noteHit();
    entry.firstHitIn ||= this.context.serial;
    state.reportHit(entry, dependents);
  }

  private prove(site: MatchSite, variant: SiteVariant, node: ReactNode): ReactNode {
    this.pass(node, 'probation');
    const { recorder, request } = this.context;
    const isProof = recorder.mayRecord() && claimProof(variant, request);
    return isProof ? this.record(site, node, variant) : node;
  }

  private miss(site: MatchSite, node: ReactNode): ReactNode {
    const { lookup, recorder, serial: render } = this.context;
    const { state } = this.instance;
    const alike = site.variants.filter(({ reads }) => lookup.readsHold(reads));
    if (alike.length > 0) site.misses += 1;
    const uses = site.variants[0]?.reads.map(({ use }) => use) ?? [];
    if (needsWidening(site, alike)) widen(site, alike, node, state.admission);
    if (site.isOff) return this.pass(node);
    if (!recorder.mayRecord()) return this.pass(node, 'too-deep');
    if (!recorder.budget.allowsRecording()) return this.pass(node, 'recording-budget');
    const miss = {
      key: `site ${serialOf(site)}`,
      contexts: lookup.contextKeysOf(state, uses),
      render,
    };
    if (!state.admission.shouldRecord(miss, 0)) return this.pass(node, 'unprofitable');
    state.admission.noteRecording(render);
    recorder.budget.noteRecording();
    return this.record(site, node);
  }

  private record(site: MatchSite, node: ReactNode, proves?: SiteVariant): ReactNode {
    const pending = {
      ...this.held,
      site,
      proves,
      isMiss: !this.isReported,
      slots: this.spies?.slots,
    };
    this.isReported = true;
    return this.context.recorder.recordOutput({ ...this.instance, ...this.keyed }, pending, node);
  }
}
