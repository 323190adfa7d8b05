// Decides, from the top down, what a hit does with each node that a site returned.
import type { HoleNote } from '../../../telemetry/meter';
import { isDocumentTag } from '../../internals/host-rules';
import { isElement, type Element } from '../../internals/react';
import { SITE_COST } from '../../cost';
import { nodeAt, type NodePath } from '../pattern/paths';
import * as token from '../pattern/pattern';
import { MatchSite, type Plan, type Shape } from '../../plan/plan';
import type { SitePlace } from '../../plan/site';
import { storedFrames, type Frame } from '../../record/frame';
import type { Planned } from '../../record/planner';
import { EffectList } from './effects';
import { joinInside, joinNeighbours, LIVE } from './neighbours';
import { outlineOf } from './outline';
import { unprovenOf } from './probation';
import { Requirements } from './requirements';
import { costOf, overheadOf, skipOf, skippableSubtree, type Planning, type Skip } from './skipping';
import { forgetUnusedIds, IncompleteRecording, shapeOf, type ShapeContext } from './subtree-shape';

/** Where a node lies in what the site returned. */
interface NodePlace {
  path: NodePath;
  isInsideHost: boolean;
}

interface Decision {
  plan: Plan;
  pattern: token.Pattern;
}

const TOP: NodePlace = { path: [], isInsideHost: false };
const NOTHING: Plan = { kind: 'stored', shape: null };

export class VariantPlanner {
  private isEntry = false;
  private gain = 0;
  private gainInSites = 0;
  private readonly notes: HoleNote[] = [];
  /** Its own subtrees' frames, and those of the sites in it. */
  private readonly skipped: Frame[] = [];
  private readonly skippedInSites: Frame[] = [];
  private readonly requirements: Requirements;
  private readonly effects = new EffectList();
  private readonly shapes: ShapeContext;

  constructor(
    private readonly planning: Planning,
    private readonly place: SitePlace,
    private readonly root: Frame,
  ) {
    this.requirements = new Requirements(planning.recording);
    this.shapes = {
      effects: this.effects,
      ids: 0,
      useOf: (read) => this.requirements.useOf(read),
      // The pattern of the skipped element holds the live child's, and none of that varies.
      planLiveChild: (frame, path) =>
        this.decide(frame, { path: ['live-child', ...path], isInsideHost: true }).plan,
    };
    for (const path of place.varying.values()) this.noteVarying(path);
  }

  /** For what a site returned. */
  planOutput(): Planned {
    const { plan, pattern } = this.decide(this.root, TOP);
    const isBare = plan === null && !this.root.hole;
    return this.finish(plan, isBare ? outlineOf(this.root.node, this.place, []) : pattern);
  }

  /** For the cached element itself, whose props are in the entry's key. */
  planEntry(): Planned {
    const { root, planning } = this;
    this.isEntry = true;
    const subtree = skippableSubtree(root, planning, false);
    if (!subtree)
      return this.finish(this.live(root, TOP, planning.liveness.whyLive(root, root)).plan, []);
    // Only a site checks needs.
    if (this.requirements.hasNeeds(subtree))
      return this.finish(this.site(root, TOP, false).plan, []);
    const gain = costOf(subtree.frames);
    return this.finish(this.skip({ subtree, pattern: [], gain }, TOP).plan, []);
  }

  private finish(plan: Plan, pattern: token.Pattern): Planned {
    const { engine, request } = this.planning;
    const { skipped, requirements, notes } = this;
    const gain = this.gain - overheadOf(plan);
    const variant = {
      pattern: token.detachPattern(pattern),
      reads: requirements.reads(),
      aliases: requirements.aliasesOf(pattern, this.root.node),
      needs: requirements.needs,
      plan,
      gain: skipped.length > 0 ? gain : undefined,
      unproven: unprovenOf(engine, skipped),
      request,
    };
    return {
      variant,
      gain: gain + this.gainInSites,
      skipped: [...skipped, ...this.skippedInSites],
      notes,
    };
  }

  /** The element that holds the varying value is not skipped, nor any that holds that one. */
  private noteVarying(path: NodePath): void {
    const value = nodeAt(this.root.node, path);
    if (value && typeof value === 'string') this.planning.varyingTexts.add(value);
    for (let length = path.length; length >= 0; length--) {
      const node = nodeAt(this.root.node, path.slice(0, length));
      if (isElement(node)) return void this.planning.varying.add(node.props);
    }
  }

  private decide(frame: Frame, position: NodePlace): Decision {
    if (frame.hole) return this.live(frame, position, frame.hole);
    if (this.place.varying.has(position.path.join('.'))) {
      return this.live(frame, position, { cause: 'varies', where: frame.where });
    }
    if (frame.kind === 'empty') return { plan: NOTHING, pattern: [token.EMPTY] };
    if (frame.kind === 'text') return { plan: null, pattern: [token.TEXT] };
    if (frame.kind === 'list') return this.list(frame, position);
    if (frame.isCached) return this.keep();

    const skip = skipOf(frame, this.planning);
    if (skip && 'subtree' in skip) {
      const mustWait = this.effects.isLate && this.requirements.areFragile(skip.subtree);
      return mustWait ? this.site(frame, position, false) : this.skip(skip, position);
    }
    return frame.kind === 'component'
      ? this.live(frame, position, skip)
      : this.open(frame, position);
  }

  /** It runs on each hit. What a component returns may still be matched. */
  private live(frame: Frame, position: NodePlace, note?: HoleNote): Decision {
    if (note) this.notes.push(note);
    if (frame.kind !== 'component' || frame.hole || frame.isCached) return this.keep();
    if (!frame.dependencies) return this.site(frame, position, true);
    this.notes.push({ cause: 'adds-tags', where: frame.where });
    return this.keep();
  }

  private keep(): Decision {
    this.effects.noteLivePart();
    return { plan: null, pattern: [token.ANY] };
  }

  private site(frame: Frame, { path }: NodePlace, isCalled: boolean): Decision {
    const output = isCalled ? frame.children[0] : frame;
    if (!output) throw new IncompleteRecording();
    const place = this.place.inside(`${frame.label}${path.join('.')}`, output.owner);
    const planner = new VariantPlanner(this.planning, place, output);
    const { variant, gain, skipped, notes } = planner.planOutput();
    this.notes.push(...notes);
    const kept = this.keep();
    // What a reader has returned this time, such as a spinner, says little of the next.
    const isReader = isCalled && this.planning.liveness.whyLive(frame, frame) !== undefined;
    const holdsReader = this.isEntry && variant.plan !== null;
    if (gain <= SITE_COST && !isReader && !holdsReader) return kept;

    this.gainInSites += Math.max(0, gain - SITE_COST);
    this.skippedInSites.push(...skipped);
    const site = new MatchSite(place);
    site.variants = [variant];
    const pattern = isCalled ? outlineOf(frame.node, this.place, path) : kept.pattern;
    return { plan: { kind: 'site', site, isCalled }, pattern };
  }

  private list(frame: Frame, { path, isInsideHost }: NodePlace): Decision {
    const decisions = frame.children.map((child, index) =>
      this.decide(child, { path: [...path, index], isInsideHost }),
    );
    let items = decisions.map(({ plan }) => plan);
    if (items.every((item) => item === null || item === NOTHING)) return this.keep();
    if (isInsideHost) {
      const shapes = items.map((item) => (item?.kind === 'stored' ? item.shape : LIVE));
      items = joinNeighbours(shapes).map((shape, index) =>
        shape === LIVE ? (items[index] ?? null) : { kind: 'stored', shape },
      );
    }
    const patterns = decisions.flatMap(({ pattern }) => pattern);
    return { plan: { kind: 'list', items }, pattern: [token.CHILDREN, items.length, ...patterns] };
  }

  /** A host, fragment or provider stays real, so React takes its props from each request. */
  private open(frame: Frame, position: NodePlace): Decision {
    const { type } = frame.node as Element;
    const [only] = frame.children;
    // The value of a `select` shows in its options.
    if (!only || type === 'select') return this.keep();

    const path = [...position.path, 'children'];
    const isInsideHost = typeof type === 'string' ? !isDocumentTag(type) : position.isInsideHost;
    const child = this.isReadProvider(frame)
      ? this.site(only, position, false)
      : this.decide(only, { path, isInsideHost });
    if (child.plan === null || child.plan === NOTHING) return this.keep();
    const pattern = [token.SHELL, token.tokenOfType(type), ...child.pattern];
    return { plan: { kind: 'open', ids: [], child: child.plan }, pattern };
  }

  /** Such a value can be keyed only beneath its provider. */
  private isReadProvider(frame: Frame): boolean {
    const read = frame.provided?.read;
    const isKeyed = read !== undefined && !this.planning.recording.whyUnkeyed(read);
    return isKeyed && storedFrames(frame).some(({ reads }) => reads?.includes(read));
  }

  private skip({ subtree, pattern, gain }: Skip, { isInsideHost }: NodePlace): Decision {
    this.requirements.add(subtree);
    this.skipped.push(...subtree.frames);
    this.gain += gain;
    forgetUnusedIds(subtree);
    const shape: Shape = shapeOf(subtree, this.shapes);
    return { plan: { kind: 'stored', shape: isInsideHost ? joinInside(shape) : shape }, pattern };
  }
}
