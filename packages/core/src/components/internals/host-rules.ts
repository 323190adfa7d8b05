// What React does with a host element besides writing it in place.
import type { Props } from '../../cache/component-options';
import type { HoleCause } from '../../telemetry/reasons';
import { IS_REACT_18 } from './react';

/** The host elements above a node, inside the cached component. What is outside is unknown. */
export interface HostScope {
  inSvg: boolean;
  inPicture: boolean;
  inNoscript: boolean;
  /** The props of the `select` above. */
  select: Props | undefined;
}

export const OUTERMOST_SCOPE: HostScope = {
  inSvg: false,
  inPicture: false,
  inNoscript: false,
  select: undefined,
};

export function scopeInside(tag: string, props: Props, scope: HostScope): HostScope {
  switch (tag) {
    case 'svg':
      return { ...scope, inSvg: true };
    case 'picture':
      return { ...scope, inPicture: true, inSvg: false };
    case 'noscript':
      return { ...scope, inNoscript: true, inSvg: false };
    case 'select':
      return { ...scope, select: props, inSvg: false };
    case 'foreignObject':
    case 'math':
    case 'table':
      return { ...scope, inSvg: false };
    default:
      return scope;
  }
}

/** React writes these elsewhere than in place, so no marker may wrap them. */
export function isDocumentTag(tag: string): boolean {
  return tag === 'html' || tag === 'head' || tag === 'body';
}

const HEAD_TAGS = new Set('base link meta noscript script style template title'.split(' '));

/** Inside `head`, React 19 drops the children of an unknown tag, so no marker may wrap these. */
export function mayBeInHead(tag: string): boolean {
  return !IS_REACT_18 && HEAD_TAGS.has(tag);
}

/** Whether `markup` begins with a tag to which a `<ViewTransition>` gives no attributes. */
export function takesNoTransition(markup: unknown): boolean {
  return (
    !IS_REACT_18 && typeof markup === 'string' && /^<(script|style|title|link)[ />]/.test(markup)
  );
}

/** React turns the children of these into a string itself. */
export function takesOnlyText(tag: string): boolean {
  return (
    tag === 'textarea' || tag === 'option' || tag === 'title' || tag === 'script' || tag === 'style'
  );
}

function isHoisted(tag: string, props: Props, scope: HostScope): boolean {
  if (IS_REACT_18 || scope.inSvg || scope.inNoscript || props.itemProp != null) return false;
  if (tag === 'style') return props.precedence != null;
  if (tag === 'script') return Boolean(props.async);
  return true;
}

export function holeCauseOf(tag: string, props: Props, scope: HostScope): HoleCause | undefined {
  switch (tag) {
    case 'title':
    case 'meta':
    case 'link':
    case 'style':
    case 'script':
      return isHoisted(tag, props, scope) ? 'hoisted' : undefined;
    case 'form':
      return typeof props.action === 'function' ? 'form-action' : undefined;
    case 'button':
    case 'input':
      return typeof props.formAction === 'function' ? 'form-action' : undefined;
    case 'option':
      return scope.select ? undefined : 'option';
    default:
      return undefined;
  }
}

/** Whether React may add a preload for this element. */
export function isEagerImage(tag: string, props: Props, scope: HostScope): boolean {
  if (tag !== 'img' || IS_REACT_18 || scope.inPicture || scope.inNoscript) return false;
  return props.loading !== 'lazy' && Boolean(props.src || props.srcSet);
}

/** The props that decide whether an image is preloaded, and how. */
export const PRELOAD_PROPS: readonly string[] = [
  'src',
  'srcSet',
  'sizes',
  'loading',
  'fetchPriority',
  'crossOrigin',
  'integrity',
  'nonce',
  'type',
  'referrerPolicy',
];
