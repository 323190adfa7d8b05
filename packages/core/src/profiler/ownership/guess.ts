// For code whose file says nothing. It would rather miss a component than advise a library's.
import { typeKindOf, nameOf, withoutMemo, type Element } from '../../components/internals/react';
import { isMadeUpName } from '../../components/internals/places';
import { keyOfAllProps } from '../../components/key/props-key';
import { NO_CLASSES } from '../../keys/classes';
import type { Span } from '../span';

/** Those by which Radix, MUI and Emotion talk to their own parts. Minifiers leave props alone. */
const PRIVATE_PROP = /^(__|ownerState$|asChild$)/;

function isKitPart(element: Element): boolean {
  return (
    typeKindOf(withoutMemo(element).type) === 'forwardRef' ||
    isMadeUpName(nameOf(element.type)) ||
    Object.keys(element.props).some((name) => PRIVATE_PROP.test(name))
  );
}

/** The component that made this one's element. `undefined` if it was passed down in a prop. */
function makerOf({ parent }: Span): Element | undefined {
  if (!parent || parent.holes.some(({ cause }) => cause === 'slot')) return undefined;
  return parent.element ?? makerOf(parent);
}

/** A library's components wrap what they are given, or take its objects. An app's take data. */
export function looksLikeApps(span: Span, element: Element): boolean {
  if (isKitPart(element) || span.slots.length > 0 || 'children' in element.props) return false;
  const maker = makerOf(span);
  // What a kit's part wraps lies deeper in its children, and is the app's.
  if (maker && isKitPart(maker) && !holds(maker.props.children, element)) return false;
  return typeof keyOfAllProps(element.props, [], NO_CLASSES) === 'string';
}

function holds(node: unknown, element: Element): boolean {
  if (Array.isArray(node)) return node.some((item) => holds(item, element));
  const { type, props } = (node ?? {}) as Partial<Element>;
  return type === element.type || (props !== undefined && holds(props?.children, element));
}
