import type { ReactNode } from 'react';
import { cacheCalls } from '../request/scope';
import type { Meter } from '../telemetry/meter';
import type { Reason } from '../telemetry/reasons';
import { SITE_COST } from './cost';
import { enterSite, findVariant, type SiteMatcher } from './deep/sites/enter-site';
import { claimProof, isOnProbation } from './deep/sites/probation';
import { noteSiteMiss } from './deep/sites/widening';
import type { ContextUse } from './internals/context-driver';
import { plainElement } from './internals/definition';
import { suspendWithoutFallback } from './internals/fallbacks';
import { serialOf } from './internals/serials';
import { stayLive, watchers } from './internals/watch';
import type { Candidate } from './key/candidate';
import { findHiddenData, type Keyed } from './key/instance';
import type { HeldEntry } from './key/lookup';
import { noteNoHit } from './key/never-hits';
import type { MatchSite, Plan, Probationer } from './plan/plan';
import { firstUnfit } from './plan/positions';
import { PropSpies } from './record/spies';
import { mayRecord, recordComponent, recordOutput } from './recorder';
import type { RenderParts } from './render-options';
import { Replay } from './replay/replay';
import { keyForStore } from './sharing/shared-keys';

/** A site, and what it has returned. Where there is none, a step is about the whole entry. */
interface AtSite {
  site: MatchSite;
  node: ReactNode;
}

const ALL_LIVE: Reason = { code: 'all-live' };

/** What a component returns that has looked inside a slot may hold a copy of it, which is not ours to store. */
function noteSlotRead(): void {
  cacheCalls.count += 1;
  stayLive('reads-slot');
}

/**
 * One use of a component that has a key. An entry is a root site, whose one variant the key has
 * found. So it is proven, missed and recorded as the sites inside it are.
 */
export class Hit implements SiteMatcher {
  /** A use counts once, by the first thing that becomes of it. */
  private isCounted = false;
  /** Those of the entry that its dependents have been given. */
  private tags: readonly string[] | undefined;
  private spies: PropSpies | undefined;

  constructor(
    private readonly render: RenderParts,
    private readonly candidate: Candidate,
    private readonly keyed: Keyed,
    private readonly held: HeldEntry | undefined,
  ) {}

  /** Gives what React is to render for the cached component. */
  start(): ReactNode {
    const { render, candidate, keyed, held } = this;
    if (!held) return this.missEntry();
    const { state } = candidate;
    const { entry } = held;
    const unfit = entry.blanks.length > 0 ? firstUnfit(entry.blanks, keyed.values) : -1;
    if (unfit >= 0) {
      return this.bypass({ code: 'template-value', detail: state.options.templateProps?.[unfit] });
    }
    this.passTagsUp(held);
    const hasSites = entry.plan?.kind === 'site';
    if (entry.weight === 0 && !hasSites) {
      state.admission.noteUse(0, keyed.cost);
      return this.bypass(ALL_LIVE);
    }
    if (entry.unproven && isOnProbation(entry)) return this.prove(entry);

    const gain = entry.savesWork ? entry.weight : 0;
    if (this.isDryRun) {
      return hasSites ? this.enterSites(entry.plan) : this.compare(held, gain, entry);
    }
    const mustVerify = entry.isUnchecked && state.schedule.isOn;
    if (state.schedule.isDue(entry, render.serial, state.needsDeep) || mustVerify) {
      if (mayRecord()) return this.verify(entry, gain);
      if (mustVerify) return this.bypass({ code: 'too-deep' });
    }
    if (hasSites) return this.enterSites(entry.plan);
    this.noteSkipped(held, gain);
    if (entry.markup !== undefined) return render.markers.fill(entry.markup, null);
    return this.replayEntry(held);
  }

  match(site: MatchSite, node: ReactNode): ReactNode {
    const variant = findVariant(site, node, this.render.lookup);
    if (!variant) return this.missSite({ site, node });
    if (variant.unproven && isOnProbation(variant)) return this.prove(variant, { site, node });
    if (variant.plan === null) {
      if (site.variants[0]?.plan === null) site.backOff.noteIdle();
      return this.pass(node);
    }
    if (this.held && variant.gain !== undefined) {
      // A stream may have paused while another request added a variant, with tags of its own.
      this.passTagsUp(this.held);
      const gain = variant.gain - SITE_COST;
      if (this.isDryRun) return this.compare(this.held, gain, variant, { site, node });
      this.noteSkipped(this.held, gain);
    }
    return this.replaySites(variant.plan, node);
  }

  pass(node: ReactNode, reason = ALL_LIVE): ReactNode {
    if (!this.count()) return node;
    const { admission, pauseReason } = this.candidate.state;
    this.candidate.meter.bypass(reason.code, reason.detail);
    // The site has cost time too, which a rare hit must not write off.
    if (reason === ALL_LIVE || reason === pauseReason)
      admission.noteUse(-SITE_COST, this.keyed.cost);
    return node;
  }

  private get isDryRun(): boolean {
    return this.render.options.engine.settings.dryRun;
  }

  /** Says whether this is the first thing that becomes of the use. */
  private count(): boolean {
    const isFirst = !this.isCounted;
    this.isCounted = true;
    return isFirst;
  }

  private bypass(reason: Reason, at?: AtSite): ReactNode {
    if (at) return this.pass(at.node, reason);
    this.count();
    return this.candidate.bypass(reason);
  }

  private passTagsUp({ entry }: HeldEntry): void {
    if (entry.tags !== this.tags) this.candidate.dependents?.add(entry.tags, entry.expiresAt);
    this.tags = entry.tags;
  }

  private noteSkipped({ entry }: HeldEntry, gain: number): void {
    const { state, dependents, meter } = this.candidate;
    const isFirst = this.count();
    state.admission.noteUse(gain, isFirst ? this.keyed.cost : 0);
    if (!isFirst) return;
    if (state.needsDeep) this.render.budget.noteHit();
    if (entry.firstHitIn === 0) {
      entry.firstHitIn = this.render.serial;
      state.registry.engine.misses.noteHit(state.keyPrefix + this.keyed.key);
    }
    const savedMs = meter.missCost.claim(entry.msPerElement, entry.weight);
    meter.hit(savedMs);
    if (!this.isDryRun) dependents?.noteSaved(savedMs);
  }

  private replayEntry({ entry: { plan }, scope }: HeldEntry): ReactNode {
    const { state, props, ref } = this.candidate;
    const replay = new Replay(this.render, this.keyed.values);
    if (plan?.kind === 'stored') return replay.build(plan.shape, null);
    stayLive('nested');
    for (const value of this.render.lookup.valuesOf(scope)) replay.watch(value);
    return replay.apply(plan, plainElement(state.component, props, ref));
  }

  /** It is a hit only once one of the sites has skipped something. */
  private enterSites(plan: Plan): ReactNode {
    const { state, props, ref } = this.candidate;
    stayLive('nested');
    if (state.slots.length > 0) this.spies = new PropSpies(noteSlotRead);
    const given = this.spies?.wrapSlots(props, state.slots) ?? props;
    return this.replaySites(plan, plainElement(state.component, given, ref));
  }

  private replaySites(plan: Plan, node: ReactNode): ReactNode {
    const enter: Replay['enterSite'] = (site, inner) => enterSite(site, inner, this);
    return new Replay(this.render, this.keyed.values, enter).apply(plan, node);
  }

  /** Serves a real render in a hit's place, to compare the two. */
  private verify(entry: Probationer, gain: number): ReactNode {
    const { admission, schedule } = this.candidate.state;
    this.count();
    admission.noteUse(gain, this.keyed.cost);
    schedule.noteVerified();
    this.candidate.meter.hit(0);
    return this.record(entry);
  }

  /** In a dry run: counts the hit, and serves a real render in its place. */
  private compare(held: HeldEntry, gain: number, stored: Probationer, at?: AtSite): ReactNode {
    const { state, props, ref, meter } = this.candidate;
    this.noteSkipped(held, gain);
    if (mayRecord()) return this.record(stored, at, meter);
    return at ? at.node : plainElement(state.component, props, ref);
  }

  private prove(unproven: Probationer, at?: AtSite): ReactNode {
    const { options } = this.render;
    const isClaimed = mayRecord() && claimProof(unproven, options.sequence);
    const isProof = isClaimed && (at || !this.candidate.declare(options.context));
    const plain = this.bypass({ code: 'probation' }, at);
    return isProof ? this.record(unproven, at) : plain;
  }

  private missEntry(): ReactNode {
    const { candidate, keyed } = this;
    const { loader, options, memos, serial } = this.render;
    const { state } = candidate;
    const uses = state.readSets.all.flatMap((set) => set.uses);
    const refusal =
      this.whyNotAdmitted(state.keyPrefix + keyed.key, uses, keyed.cost) ??
      findHiddenData(candidate, memos);
    if (refusal) return this.bypass(refusal);
    const loading = this.askStore();
    if (loading) {
      state.admission.backOff.retry();
      if (options.scout) return null;
      suspendWithoutFallback(loading, async () => loader?.settled());
    }
    const undeclared = candidate.declare(options.context);
    if (undeclared) return this.bypass(undeclared);
    noteNoHit(state, serial);
    return this.record(undefined);
  }

  private missSite(at: AtSite): ReactNode {
    const { site, node } = at;
    const uses = site.variants[0]?.reads.map(({ use }) => use) ?? [];
    noteSiteMiss(site, node, this.render.lookup, this.candidate.state.admission);
    const refusal = site.isOff ? ALL_LIVE : this.whyNotAdmitted(`site ${serialOf(site)}`, uses, 0);
    return refusal ? this.bypass(refusal, at) : this.record(undefined, at);
  }

  /** `uses` are the contexts that what has missed is known to read. */
  private whyNotAdmitted(key: string, uses: ContextUse[], keyCost: number): Reason | undefined {
    const { budget, lookup, serial: render } = this.render;
    const { state } = this.candidate;
    if (!mayRecord()) {
      state.nestsDeeply = true;
      return { code: 'too-deep' };
    }
    if (state.needsDeep && !budget.allowsRecording()) return { code: 'recording-budget' };
    const miss = { key, contexts: lookup.contextKeysOf(state, uses), render };
    return state.admission.shouldRecord(miss, keyCost) ? undefined : state.pauseReason;
  }

  /** A promise to wait for, if the store may have the entry. */
  private askStore(): Promise<void> | undefined {
    const { loader, options, memos, lookup } = this.render;
    const { state, props, ref } = this.candidate;
    if (watchers.length > 0 || !loader?.mayWaitFor(state)) return undefined;
    const instance = { state, props, ref, ...this.keyed };
    const storeKey = keyForStore(instance, options.context, memos);
    return storeKey === undefined ? undefined : loader.request(instance, storeKey, lookup);
  }

  /** `checks` is what the recording is to be compared with. Without it, it is to be stored. */
  private record(checks: Probationer | undefined, at?: AtSite, wouldHit?: Meter): ReactNode {
    const { options, serial } = this.render;
    const { state, props, ref, dependents, tags = [] } = this.candidate;
    if (!checks) state.admission.noteRecording(serial);
    const expiresAt = state.expiry(options.maxTtlMs);
    // A site's output lives as long as the entry that it joins.
    if (!at) dependents?.add([], expiresAt);
    const purpose = {
      tags,
      expiresAt,
      held: this.held,
      site: at?.site,
      checks,
      wouldHit,
      isMiss: this.count() && this.candidate.meter === state.meter,
    };
    const subject = { state, props, ref, ...this.keyed, ...purpose };
    return at
      ? recordOutput(this.render, subject, at.node, this.spies)
      : recordComponent(this.render, subject);
  }
}
