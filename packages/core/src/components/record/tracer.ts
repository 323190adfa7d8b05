import type { ReactNode } from 'react';
import { renderToStaticMarkup } from 'react-dom/server';
import type { Props } from '../../cache/component-options';
import type { HoleCause } from '../../telemetry/reasons';
import { keyOfData } from '../internals/view';
import { interpose } from '../internals/interpose';
import {
  contextOf,
  isElement,
  typeKindOf,
  labelOf,
  inPlaceOf,
  type Element,
} from '../internals/react';
import { copyOutput } from '../deep/pattern/copy';
import type { Frame, Provider } from './frame';
import * as hostRules from '../internals/host-rules';
import { addsGooberClass, hasGooberClass } from '../internals/module-state';
import type { Recording } from './recording';
import { TracedComponent } from './traced-component';
import { providesSheet } from '../internals/style-sheets';

/** Where a node lies within the cached component. */
interface Place {
  hosts: hostRules.HostScope;
  providers?: Provider;
  isInsideMarker: boolean;
  /** The component that returned it. */
  owner?: Frame;
}

/** Tracing takes stack, and React loses what lies beneath a stack that overflows. */
export const MAX_TRACED_DEPTH = 100;

const OUTERMOST: Place = { hosts: hostRules.OUTERMOST_SCOPE, isInsideMarker: false };

function isTextOnly(children: unknown): boolean {
  if (Array.isArray(children)) return children.every(isTextOnly);
  return typeof children !== 'object' || children === null;
}

/** Walks a tree as React comes to render it, filling frames and placing markers. */
export class Tracer {
  constructor(private readonly recording: Recording) {}

  /** Gives the tree that React is to render in `node`'s place. */
  start(node: ReactNode): ReactNode {
    return this.traceOutput(node, this.recording.root, OUTERMOST);
  }

  /** Whether what is traced may become a pattern. */
  private get copies(): boolean {
    const { mode, trial } = this.recording.options;
    return mode === 'deep' && !trial;
  }

  private traceOutput(output: ReactNode, frame: Frame, place: Place): ReactNode {
    const spied = this.copies ? this.recording.spies.wrapOutput(output) : output;
    return this.trace(spied, frame, place);
  }

  private trace(node: ReactNode, frame: Frame, place: Place): ReactNode {
    if (frame.guide?.hole) {
      // A template's render needs nothing from a hole, and must not run its side effects twice.
      frame.hole = frame.guide.hole;
      return null;
    }
    const { spies, options } = this.recording;
    if (frame.guide && options.trial?.liveChildren.has(frame.guide)) return null;
    if (node === null || node === undefined || typeof node === 'boolean') return node;

    const text = options.template ? options.template.tokens.place(node, 'text') : node;
    if (typeof text === 'string' || typeof text === 'number') {
      frame.kind = 'text';
      frame.markup = String(text);
      return text;
    }
    const slotted = spies.slots.get(node) as ReactNode;
    frame.node = slotted ?? node;
    frame.label = labelOf(frame.node);
    if (slotted) return this.leaveLive(slotted, frame, 'slot');
    if (frame.depth > MAX_TRACED_DEPTH) return this.leaveLive(node, frame, 'too-deep');
    if (Array.isArray(node)) {
      frame.kind = 'list';
      return Array.from(node, (item: ReactNode) => this.trace(item, frame.addChild(), place));
    }
    if (!isElement(node)) return this.leaveLive(node, frame, 'unknown-type');
    return this.traceElement(node, frame, place);
  }

  private leaveLive(node: ReactNode, frame: Frame, cause: HoleCause): ReactNode {
    frame.stayLive(cause);
    return this.recording.spies.unwrap(node);
  }

  private traceElement(element: Element, frame: Frame, place: Place): ReactNode {
    frame.weight = 1;
    // The component that has returned it must run, and so must all above that, which may have made it.
    const { owner } = place;
    if (owner && addsGooberClass(element.props, (owner.node as Element).props)) {
      this.recording.stayLive(owner, 'global-sheet');
    }
    const { spies, options } = this.recording;
    if (this.copies) frame.copy = copyOutput(element, spies.isSpy, options.contextKeys.classes);
    switch (typeKindOf(element.type)) {
      case 'host':
        return this.traceMarked(element, frame, place) ?? this.traceHost(element, frame, place);
      case 'fragment':
        frame.kind = 'group';
        return this.traceChildren(element, frame, place);
      case 'provider':
        return this.traceProvider(element, frame, place);
      case 'suspense':
        return this.leaveLive(element, frame, 'suspense');
      case 'unknown':
        return this.leaveLive(element, frame, 'unknown-type');
      default:
        return this.traceComponent(element, frame, place);
    }
  }

  private traceComponent(element: Element, frame: Frame, place: Place): Element {
    frame.kind = 'component';
    frame.providers = place.providers;
    const traceOutput = (output: ReactNode, child: Frame): ReactNode =>
      this.traceOutput(output, child, { ...place, owner: frame });
    return interpose(element, new TracedComponent(this.recording, frame, element, traceOutput));
  }

  private traceChildren(element: Element, frame: Frame, place: Place): Element {
    const original = element.props.children as ReactNode;
    const children = this.trace(original, frame.addChild(), place);
    if (children === original) return element;
    return inPlaceOf(element, element.type, { ...element.props, children });
  }

  private traceProvider(element: Element, frame: Frame, place: Place): ReactNode {
    const { template, contextKeys } = this.recording.options;
    if (!template && providesSheet(element, place.owner?.reads)) {
      return this.leaveLive(element, frame, 'style-sheet');
    }
    frame.kind = 'group';
    const { value } = element.props;
    const { classes } = contextKeys;
    const key = template ? undefined : keyOfData(value, classes);
    const context = contextOf(element.type);
    frame.provided = { context, value, key, classes, depth: frame.depth, outer: place.providers };
    return this.traceChildren(element, frame, { ...place, providers: frame.provided });
  }

  /** An inner recording has wrapped this element already. Its marker serves both. */
  private traceMarked(marker: Element, frame: Frame, place: Place): Element | undefined {
    frame.capture = this.recording.options.markers.captureOf(marker);
    if (!frame.capture) return undefined;
    const children = this.traceHost(marker.props.children as Element, frame, place);
    return inPlaceOf(marker, marker.type, { ...marker.props, children });
  }

  private traceHost(original: Element, frame: Frame, place: Place): ReactNode {
    const { template } = this.recording.options;
    const tag = original.type as string;
    const element = template ? template.tokens.placeIn(original, place.hosts) : original;
    const cause = this.hostHoleCause(tag, element.props, place.hosts);
    if (cause) return this.leaveLive(element, frame, cause);
    const holdsElements = tag === 'noscript' || tag === 'template';
    if (holdsElements && !place.isInsideMarker && hostRules.mayBeInHead(tag)) {
      return this.leaveLive(element, frame, 'head-tag');
    }

    frame.kind = 'host';
    frame.isOpen = hostRules.isDocumentTag(tag);
    if (hostRules.isEagerImage(tag, element.props, place.hosts)) frame.image = element.props;

    let traced = element;
    const hosts = hostRules.scopeInside(tag, element.props, place.hosts);
    const isLeaf = this.recording.options.mode === 'markup' || hostRules.takesOnlyText(tag);
    const inert = isLeaf ? 0 : this.countInert(element.props.children, hosts);
    if (inert >= 0 && !frame.isOpen) {
      frame.weight += inert;
    } else {
      const isInsideMarker = place.isInsideMarker || !frame.isOpen;
      traced = this.traceChildren(element, frame, { ...place, hosts, isInsideMarker });
    }
    return frame.isOpen ? traced : this.capture(traced, frame, place);
  }

  /** Arranges for the frame to get the element's markup, if the plan may come to need it. */
  private capture(element: Element, frame: Frame, place: Place): Element {
    const { markers, mode } = this.recording.options;
    const { capture } = frame;
    frame.markupLater = capture ? () => capture.markup : markers.fillOf(element);
    if (frame.markupLater || (place.isInsideMarker && mode === 'outermost')) return element;
    if (!place.isInsideMarker && hostRules.mayBeInHead(element.type as string)) {
      // It holds only text, so it is written the same way anywhere.
      frame.markupLater = () => renderToStaticMarkup(element);
      return element;
    }
    frame.capture = frame;
    return markers.capture(frame, element);
  }

  private hostHoleCause(
    tag: string,
    props: Props,
    hosts: hostRules.HostScope,
  ): HoleCause | undefined {
    if (hostRules.takesOnlyText(tag) && !isTextOnly(props.children)) return 'unknown-type';
    return hostRules.holeCauseOf(tag, props, hosts);
  }

  /** How many elements `node` holds if all are host elements that need no tracing, or else -1. */
  private countInert(node: unknown, hosts: hostRules.HostScope): number {
    if (typeof node !== 'object' || node === null) return 0;
    // Any attribute may hold a token.
    if (this.recording.options.template) return -1;
    if (Array.isArray(node)) {
      let count = 0;
      for (const item of node) {
        const inside = this.countInert(item, hosts);
        if (inside < 0) return -1;
        count += inside;
      }
      return count;
    }
    if (!isElement(node) || this.recording.spies.slots.has(node)) return -1;
    const { type: tag, props } = node;
    if (typeof tag !== 'string' || hostRules.isDocumentTag(tag) || hasGooberClass(props)) return -1;
    if (this.hostHoleCause(tag, props, hosts) || hostRules.isEagerImage(tag, props, hosts))
      return -1;
    const inside = this.countInert(props.children, hostRules.scopeInside(tag, props, hosts));
    return inside < 0 ? -1 : inside + 1;
  }
}
