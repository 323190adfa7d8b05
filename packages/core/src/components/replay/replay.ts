import { useId, type ReactNode } from 'react';
import { MutationGuard } from './mutation-guard';
import { intercept, type Visitor } from '../internals/intercept';
import type { Markers } from '../splice/markers';
import { join, type Part, type Plan, type Shape } from '../plan/plan';
import { isElement, kindOf, labelOf, makeElement, standIn } from '../internals/react';
import type { Renderer } from '../internals/renderer-context';
import type { TemplateValue } from '../plan/positions';
import { watch, type Watcher } from '../internals/watch';
import { takesNoTransition } from '../internals/host-rules';

type OpenPlan = Extract<Plan, { kind: 'open' }>;
type IdsShape = Extract<Shape, { kind: 'ids' }>;
type ImageShape = Extract<Shape, { kind: 'image' }>;

/** Stands where a component called `useId`, so that React gives this render's ids. */
function IdCaller({ shape, replay }: { shape: IdsShape; replay: Replay }): ReactNode {
  for (const index of shape.ids) replay.ids[index] = useId();
  return replay.build(shape.child);
}

/** Decides when React gets to it, for the live parts before it have run by then. */
function IfUnchanged(props: { shape: Shape; node: ReactNode; replay: Replay }): ReactNode {
  const { shape, node, replay } = props;
  return replay.guard.haveChanged() ? node : replay.build(shape);
}

/** One hit: turns an entry's plan into what React is to render. */
export class Replay {
  readonly ids: string[] = [];
  readonly guard = new MutationGuard();

  constructor(
    readonly renderer: Renderer,
    private readonly markers: Markers,
    private readonly values: readonly TemplateValue[],
  ) {}

  /** Wherever the tree differs from the recording, it is left to React. */
  apply(plan: Plan, node: ReactNode): ReactNode {
    if (plan === null) return node;
    if (plan.kind === 'list') {
      if (!Array.isArray(node) || node.length !== plan.items.length) return node;
      return plan.items.map((item, index) => this.apply(item, node[index] as ReactNode));
    }
    if (labelOf(node) !== plan.label) return node;
    if (plan.kind === 'stored') {
      if (this.guard.isEmpty) return this.build(plan.shape);
      return makeElement(IfUnchanged, { shape: plan.shape, node, replay: this });
    }
    if (!isElement(node)) return node;

    const kind = kindOf(node.type);
    if (kind !== 'host' && kind !== 'fragment' && kind !== 'provider') {
      return intercept(node, new OpenComponent(this, plan));
    }
    if (plan.child === null) return node;
    if (kind === 'provider') this.guard.watch(node.props.value);
    const children = this.apply(plan.child, node.props.children as ReactNode);
    return standIn(node, node.type, { ...node.props, children });
  }

  build(shape: Shape): ReactNode {
    if (shape === null) return null;
    if (Array.isArray(shape)) return shape.map((item) => this.build(item));
    switch (shape.kind) {
      case 'markup': {
        const markup = (): string => this.join(shape.parts);
        if (takesNoTransition(shape.parts[0])) return this.markers.fillUnnamed(markup);
        return this.markers.fill(markup, this.build(shape.inner));
      }
      case 'text':
        return this.join(shape.parts);
      case 'ids':
        return makeElement(IdCaller, { shape, replay: this });
      case 'image':
        return this.image(shape);
    }
  }

  private image(shape: ImageShape): ReactNode {
    const props: Record<string, unknown> = {};
    for (const name in shape.props) {
      const prop = shape.props[name];
      props[name] = Array.isArray(prop) ? this.join(prop) : prop;
    }
    return makeElement('img', props);
  }

  private join(parts: Part[]): string {
    return join(parts, this.ids, this.values);
  }
}

/** A component above a hole. It runs for real, and its ids go into the stored markup below it. */
class OpenComponent implements Visitor, Watcher {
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
