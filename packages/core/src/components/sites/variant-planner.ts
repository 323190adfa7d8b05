// Decides, from the top down, what a hit does with each node that a site returned.
import type { HoleNote } from '../../telemetry/meter';
import { detach } from '../../util/strings';
import { getOrAdd } from '../../util/maps';
import { isDocumentTag } from '../internals/host-rules';
import { isElement, type Element } from '../internals/react';
import type { Probation } from '../key/probation';
import { nodeAt, type NodePath } from '../pattern/paths';
import * as token from '../pattern/pattern';
import { Site, type Plan, type Shape, type Variant } from '../plan/plan';
import { SITE_COST, type Need, type Read, type SitePlace } from '../plan/site';
import { fieldsRead, storedFrames, type ContextRead, type Frame } from '../record/frame';
import { EffectList } from './effects';
import { isFromOutside } from './liveness';
import { joinInside, joinNeighbours, LIVE } from './neighbours';
import { costOf, skipOf, skippableSubtree, type Analysis, type Skip } from './skipping';
import { isMutable, type Subtree } from './subtree';
import { forgetUnusedIds, IncompleteRecording, shapeOf, type ShapeContext } from './subtree-shape';

export interface Planning extends Analysis {
  probation: Probation;
  request: number;
}

/** A variant, and what is known of it besides. */
export interface Planned {
  variant: Variant;
  /** These three count the sites in it too. */
  gain: number;
  skipped: Frame[];
  notes: HoleNote[];
}

/** Where a node lies in what the site returned. */
interface Position {
  path: NodePath;
  isInsideHost: boolean;
}

interface Decision {
  plan: Plan;
  pattern: token.Pattern;
}

const TOP: Position = { path: [], isInsideHost: false };
const NOTHING: Plan = { kind: 'stored', shape: null };

export class VariantPlanner {
  private gain = 0;
  private gainInSites = 0;
  private readonly notes: HoleNote[] = [];
  /** Its own subtrees' frames, and those of the sites in it. */
  private readonly skipped: Frame[] = [];
  private readonly skippedInSites: Frame[] = [];
  private readonly fields = new Map<ContextRead, Set<string>>();
  private readonly needs: Need[] = [];
  /** The names in style sheets that an earlier need or write has settled. */
  private readonly settled = new Set<string>();
  private readonly effects = new EffectList();
  private readonly shapes: ShapeContext;

  constructor(
    private readonly planning: Planning,
    private readonly place: SitePlace,
    private readonly root: Frame,
  ) {
    const { contextKeys } = planning.recording.options;
    this.shapes = {
      effects: this.effects,
      ids: 0,
      useOf: (read) => contextKeys.useOf(read.context, read.adapter),
      // The pattern of the skipped element holds the gap's, and none of that varies.
      planGap: (frame, path) =>
        this.decide(frame, { path: ['gap', ...path], isInsideHost: true }).plan,
    };
    for (const path of place.varying.values()) this.noteVarying(path);
  }

  /** For what a site returned. */
  planOutput(): Planned {
    const { plan, pattern } = this.decide(this.root, TOP);
    const { node } = this.root;
    // Or it would match all that the site ever returns, and nothing more would be recorded.
    const isBare = plan === null && isElement(node) && !this.place.varying.has('');
    return this.finish(
      plan,
      isBare ? [token.SHELL, token.tokenOfType(node.type), token.ANY] : pattern,
    );
  }

  /** For the cached element itself, whose props are in the entry's key. */
  planEntry(): Planned {
    const { root, planning } = this;
    const subtree = skippableSubtree(root, planning, false);
    if (!subtree)
      return this.finish(this.live(root, planning.liveness.whyLive(root, root)).plan, []);
    // Only a site checks needs.
    if (this.needsOf(subtree).length > 0) return this.finish(this.site(root, false).plan, []);
    const gain = costOf(subtree.frames);
    return this.finish(this.skip({ subtree, pattern: [], gain }, TOP).plan, []);
  }

  private finish(plan: Plan, pattern: token.Pattern): Planned {
    const { liveness, probation, request } = this.planning;
    const reads = [...this.fields].map(([read, fields]): Read => {
      const keyed = liveness.keyed(read, fields);
      if (!keyed) throw new IncompleteRecording();
      return { use: keyed.use, key: detach(keyed.key) };
    });
    const { skipped, needs, gain, notes } = this;
    const components = skipped.filter((frame) => frame.kind === 'component');
    const types = new Set(components.map((frame) => (frame.node as Element).type as object));
    const unproven = probation.unprovenOf(types);
    const variant = {
      pattern: token.detachPattern(pattern),
      reads,
      needs,
      plan,
      gain,
      unproven,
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
    for (let length = path.length; length >= 0; length--) {
      const node = nodeAt(this.root.node, path.slice(0, length));
      if (isElement(node)) return void this.planning.varying.add(node.props);
    }
  }

  private decide(frame: Frame, position: Position): Decision {
    if (frame.hole) return this.live(frame, frame.hole);
    if (this.place.varying.has(position.path.join('.'))) {
      return this.live(frame, { cause: 'varies', where: frame.label });
    }
    if (frame.kind === 'empty') return { plan: NOTHING, pattern: [token.EMPTY] };
    if (frame.kind === 'text') return { plan: null, pattern: [token.TEXT] };
    if (frame.kind === 'list') return this.list(frame, position);
    if (frame.isCached) return this.live(frame);

    const skip = skipOf(frame, this.planning);
    if (skip && 'subtree' in skip) {
      return this.mustWait(skip.subtree) ? this.site(frame, false) : this.skip(skip, position);
    }
    return frame.kind === 'component' ? this.live(frame, skip) : this.open(frame, position);
  }

  /** It runs on each hit. What a component returns may still be matched. */
  private live(frame: Frame, note?: HoleNote): Decision {
    if (note) this.notes.push(note);
    if (frame.kind !== 'component' || frame.hole || frame.isCached) return this.keep();
    if (!frame.dependencies) return this.site(frame, true);
    this.notes.push({ cause: 'adds-tags', where: frame.label });
    return this.keep();
  }

  private keep(): Decision {
    this.effects.noteLivePart();
    return { plan: null, pattern: [token.ANY] };
  }

  private site(frame: Frame, isCalled: boolean): Decision {
    const output = isCalled ? frame.children[0] : frame;
    if (!output) throw new IncompleteRecording();
    const place = this.place.inside(`${frame.label}${frame.depth - this.root.depth}`);
    const { variant, gain, skipped, notes } = new VariantPlanner(
      this.planning,
      place,
      output,
    ).planOutput();
    this.notes.push(...notes);
    const kept = this.keep();
    if (gain <= SITE_COST) return kept;

    this.gainInSites += gain - SITE_COST;
    this.skippedInSites.push(...skipped);
    const site = new Site(place);
    site.variants = [variant];
    return { ...kept, plan: { kind: 'site', site, isCalled } };
  }

  private list(frame: Frame, { path, isInsideHost }: Position): Decision {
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
  private open(frame: Frame, position: Position): Decision {
    const { type } = frame.node as Element;
    const [only] = frame.children;
    // The value of a `select` shows in its options.
    if (!only || type === 'select') return this.keep();

    const path = [...position.path, 'children'];
    const isInsideHost = typeof type === 'string' ? !isDocumentTag(type) : position.isInsideHost;
    const child = this.isReadProvider(frame)
      ? this.site(only, false)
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

  /** Whether a live part before it could change what the subtree depends on. */
  private mustWait(subtree: Subtree): boolean {
    if (!this.effects.isLate) return false;
    const reads = [...fieldsRead(subtree.frames).keys()];
    const readsMutable = reads.some((read) => isFromOutside(read, subtree.top) && isMutable(read));
    return readsMutable || this.needsOf(subtree).length > 0;
  }

  /** What the subtree looks up in a sheet, and neither it nor an earlier one has put there. */
  private needsOf({ top, frames }: Subtree, settled = new Set(this.settled)): Need[] {
    const needs: Need[] = [];
    for (const access of frames.flatMap((frame) => frame.accesses ?? [])) {
      if (!isFromOutside(access.read, top)) continue;
      if ('write' in access && access.write.provides) settled.add(access.write.provides);
      if (!('need' in access) || settled.has(access.need)) continue;
      const { read, need, found } = access;
      // A name that is missing may yet be added.
      if (found !== null) settled.add(need);
      needs.push({
        use: this.shapes.useOf(read),
        name: detach(need),
        found: found && detach(found),
      });
    }
    return needs;
  }

  private skip({ subtree, pattern, gain }: Skip, { isInsideHost }: Position): Decision {
    const { top, frames } = subtree;
    for (const [read, fields] of fieldsRead(frames)) {
      if (!isFromOutside(read, top)) continue;
      const all = getOrAdd(this.fields, read, () => new Set());
      for (const field of fields) all.add(field);
    }
    this.needs.push(...this.needsOf(subtree, this.settled));
    this.skipped.push(...frames);
    this.gain += gain;
    forgetUnusedIds(subtree);
    const shape: Shape = shapeOf(subtree, this.shapes);
    return { plan: { kind: 'stored', shape: isInsideHost ? joinInside(shape) : shape }, pattern };
  }
}
