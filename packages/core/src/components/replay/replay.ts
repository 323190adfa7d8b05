import { Fragment, useContext, useId, type ReactNode } from 'react';
import { keyOf, type Unkeyable } from '../../keys/key-of';
import { isObject } from '../../util/guards';
import type { AnyObject, StyleTag } from '../internals/context-driver';
import { interpose, type Visitor } from '../internals/interpose';
import type { Markers } from '../splice/markers';
import { nodeAt } from '../deep/pattern/paths';
import type { MarkupShape, Plan, Shape } from '../plan/plan';
import { join, type Filling } from '../plan/steps';
import { ownComponent } from '../internals/own-elements';
import { isElement, typeKindOf, labelOf, makeElement, inPlaceOf } from '../internals/react';
import type { Renderer } from '../internals/renderer-context';
import type { TemplateValue } from '../plan/positions';
import { watch, type Watcher } from '../internals/watch';
import { takesNoTransition } from '../internals/host-rules';

/** Larger values are dictionaries or themes, and too slow to key again for each stored part. */
const LONGEST_WATCHED_KEY = 512;

type OpenPlan = Extract<Plan, { kind: 'open' }>;
type SitePlan = Extract<Plan, { kind: 'site' }>;
type ShapeOf<Kind> = Extract<Shape, { kind: Kind }>;

/** The props of a component that builds a shape once React has got to it. */
interface Waiting<S> {
  shape: S;
  node: ReactNode;
  replay: Replay;
}

/** Stands where a component called `useId`, so that React gives this render's ids. */
const IdCaller = ownComponent<Waiting<ShapeOf<'ids'>>>('IdCaller', ({ shape, node, replay }) => {
  for (const index of shape.ids) replay.ids[index] = useId();
  return replay.build(shape.child, node);
});

/** The live parts before it have run by then. */
const IfUnchanged = ownComponent<Waiting<Shape>>('IfUnchanged', ({ shape, node, replay }) =>
  replay.hasChanged() ? node : replay.build(shape, node),
);

const LateEffects = ownComponent<Waiting<ShapeOf<'effects'>>>(
  'LateEffects',
  ({ shape, node, replay }) => replay.perform(shape, node),
);

const LooseTag = ownComponent<Waiting<ShapeOf<'tag'>>>('LooseTag', ({ shape, replay }) => {
  const tag = replay.tags?.[shape.write];
  if (!tag) return null;
  return makeElement('style', { ...tag.attributes, dangerouslySetInnerHTML: { __html: tag.css } });
});

/** One hit: turns a plan into what React is to render. Only a component may call its methods. */
export class Replay implements Filling {
  readonly ids: string[] = [];
  /** What this request's style sheets gave for each write. */
  tags: (StyleTag | undefined)[] | undefined;
  /** Context values that a live part might write to on a hit, although none did in the recording. */
  private watched: { value: object; key: string }[] | undefined;

  constructor(
    readonly renderer: Renderer & { readonly markers: Markers },
    readonly values: readonly TemplateValue[],
    readonly enterSite?: (plan: SitePlan, node: ReactNode) => ReactNode,
  ) {}

  /** The stored parts that follow show what `value` holds now, so they are given only while it does. */
  watch(value: unknown): void {
    if (!isObject(value)) return;
    const key = this.keyOf(value);
    if (typeof key === 'string' && key.length <= LONGEST_WATCHED_KEY) {
      (this.watched ??= []).push({ value, key });
    }
  }

  hasChanged(): boolean {
    return this.watched?.some(({ value, key }) => this.keyOf(value) !== key) ?? false;
  }

  private keyOf(value: object): string | Unkeyable {
    return keyOf(value, this.renderer.engine?.settings.classes);
  }

  /** Wherever the tree differs from the recording, it is left to React. */
  apply(plan: Plan, node: ReactNode): ReactNode {
    if (plan === null) return node;
    if (plan.kind === 'site') return this.enterSite ? this.enterSite(plan, node) : node;
    if (plan.kind === 'list') {
      if (!Array.isArray(node) || node.length !== plan.items.length) return node;
      return plan.items.map((item, index) => this.apply(item, node[index] as ReactNode));
    }
    if (plan.label !== undefined && labelOf(node) !== plan.label) return node;
    if (plan.kind === 'stored') {
      if (!this.watched) return this.build(plan.shape, node);
      return makeElement(IfUnchanged, { shape: plan.shape, node, replay: this });
    }
    if (!isElement(node)) return node;

    const kind = typeKindOf(node.type);
    if (kind !== 'host' && kind !== 'fragment' && kind !== 'provider') {
      return interpose(node, new OpenComponent(this, plan));
    }
    if (plan.child === null) return node;
    // Under `deep`, what reads a provider is matched beneath it, when React gets there.
    if (kind === 'provider' && !this.enterSite) this.watch(node.props.value);
    let children = this.apply(plan.child, node.props.children as ReactNode);
    // React gives a `pre` another newline if its own child, and not a component's, begins with one.
    if (typeof children === 'string') children = makeElement(Fragment, { children });
    return inPlaceOf(node, node.type, { ...node.props, children });
  }

  /** `node` is the element that is skipped, from whose props the live children are taken. */
  build(shape: Shape, node: ReactNode): ReactNode {
    if (shape === null) return null;
    if (Array.isArray(shape)) return shape.map((item) => this.build(item, node));
    switch (shape.kind) {
      case 'markup':
        return this.markup(shape);
      case 'text':
        return join(shape.parts, this);
      case 'ids':
        return makeElement(IdCaller, { shape, node, replay: this });
      case 'image':
        return this.image(shape);
      case 'effects':
        if (!shape.isLate) return this.perform(shape, node);
        return makeElement(LateEffects, { shape, node, replay: this });
      case 'tag':
        return makeElement(LooseTag, { shape, node, replay: this });
      case 'host':
        return makeElement(shape.tag, { ...shape.props, children: this.build(shape.child, node) });
      case 'live-child':
        return this.apply(shape.plan, nodeAt(node, shape.path) as ReactNode);
    }
  }

  perform({ effects, child }: ShapeOf<'effects'>, node: ReactNode): ReactNode {
    for (const { use, ops, first } of effects) {
      const sheet = useContext(use.context) as AnyObject;
      for (let at = 0; at < ops.length; at++) {
        const tag = use.driver?.apply?.(sheet, ops[at]);
        if (tag) (this.tags ??= [])[first + at] = tag;
      }
    }
    return this.build(child, node);
  }

  private markup({ parts, inner }: MarkupShape): ReactNode {
    const { markers } = this.renderer;
    const first = parts[0];
    const markup =
      parts.length === 1 && typeof first === 'string' ? first : () => join(parts, this);
    if (takesNoTransition(first)) return markers.fillUnnamed(markup);
    return markers.fill(markup, this.build(inner, null));
  }

  private image(shape: ShapeOf<'image'>): ReactNode {
    const props: Record<string, unknown> = {};
    for (const name in shape.props) {
      const prop = shape.props[name];
      props[name] = Array.isArray(prop) ? join(prop, this) : prop;
    }
    return makeElement('img', props);
  }
}

/** A component above a hole. It runs for real, and its ids go into the stored markup below it. */
class OpenComponent implements Visitor, Watcher {
  readonly isReplay = true;
  private ids: string[] = [];

  constructor(
    private readonly replay: Replay,
    private readonly plan: OpenPlan,
  ) {}

  get renderer(): Renderer {
    return this.replay.renderer;
  }

  run<T>(work: () => T): T {
    if (this.plan.ids.length === 0) return work();
    this.ids = [];
    return watch(this, work);
  }

  visit(output: ReactNode): ReactNode {
    const { plan, replay } = this;
    if (this.ids.length !== plan.ids.length) return output;
    plan.ids.forEach((index, call) => (replay.ids[index] = this.ids[call] ?? ''));
    return replay.apply(plan.child, output);
  }

  usedId(id: string): void {
    this.ids.push(id);
  }

  stayLive(): void {}
}
